package layers

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/plot"
	"csplua/internal/dataset"
	"csplua/internal/declare"
	"csplua/internal/numeric"
)

// add adds the series of a layer. The first layer with columns names the axes.
func (b *builder) add(layer *declare.Call, kind string) error {
	switch kind {
	case Curve:
		return b.addCurve(layer)
	case HorizontalRule:
		return b.addRule(layer, plot.HorizontalRule)
	case VerticalRule:
		return b.addRule(layer, plot.VerticalRule)
	case HeatMap, Contours:
		return b.addGrid(layer, kind)
	case Histogram:
		return b.addHistograms(layer)
	}
	return b.addColumns(layer, kind)
}

func (b *builder) addRule(layer *declare.Call, mark plot.Mark) error {
	if !layer.Has("at") {
		return errors.New("a rule needs the option at")
	}
	at := []float64{layer.Number("at")}
	b.push(layer, plot.Series{Mark: mark, X: at, Y: at}, "")
	return nil
}

func (b *builder) addCurve(layer *declare.Call) error {
	from, to, hasData := b.Extent()
	hasEnds := layer.Has("from") && layer.Has("to")
	if !layer.Has("fn") || (!hasData && !hasEnds) {
		return errors.New("a curve needs fn, and from and to unless data come before it")
	}
	if layer.Has("from") {
		from = layer.Number("from")
	}
	if layer.Has("to") {
		to = layer.Number("to")
	}
	fn := layer.Numeric(layer.Lua("fn"))
	b.push(layer, plot.Curve(fn.Of, from, to, b.X.Log), "")
	return fn.Err(nil)
}

// addHistograms draws each group as an outline and its filling, in bins that all groups share.
func (b *builder) addHistograms(layer *declare.Call) error {
	rows, err := readSource(layer, "x", "weight")
	if err != nil {
		return err
	}
	b.X.Label = cmp.Or(b.X.Label, symbol(rows.column("x")))
	x := cmp.Or(rows.column("x"), dataset.ValueColumn)
	weight := rows.column("weight")
	if err := rows.Check(x, weight); err != nil {
		return err
	}
	groups, err := rows.Groups(layer.Texts("by")...)
	if err != nil {
		return err
	}
	b.Y.Label = cmp.Or(b.Y.Label, asText(strings.TrimPrefix(weight, listPrefix)), "count")
	span := rows.Numbers(x)
	for _, group := range groups {
		var weights []float64
		if layer.Has("weight") {
			weights = group.Numbers(weight)
		}
		outline := plot.Histogram(group.Numbers(x), weights, span, layer.Integer("bins"), b.X.Log)
		filling := outline
		filling.Mark = plot.Region
		b.push(layer, outline, group.Label)
		b.push(layer, filling, group.Label)
	}
	return nil
}

// addColumns adds a series for each column of y and each group.
func (b *builder) addColumns(layer *declare.Call, kind string) error {
	rows, err := readSource(layer, "x", "y", "err", "xerr", "x2", "y2")
	if err != nil {
		return err
	}
	ys := rows.columns["y"]
	if rows.column("x") == "" || ys == nil {
		return errors.New("the options x and y must name columns, or give lists")
	}
	b.X.Label = cmp.Or(b.X.Label, symbol(rows.column("x")))
	if len(ys) == 1 {
		b.Y.Label = cmp.Or(b.Y.Label, symbol(ys[0]))
	}
	columns := append(slices.Clone(ys), rows.column("x"), rows.column("err"), rows.column("xerr"))
	if err := rows.Check(columns...); err != nil {
		return err
	}
	groups, err := rows.Groups(layer.Texts("by")...)
	if err != nil {
		return err
	}
	for _, y := range ys {
		for _, group := range groups {
			s, err := series(layer, kind, source{group.Rows, rows.columns}, y)
			if err != nil {
				return err
			}
			name := group.Label
			if len(ys) > 1 {
				name = joinLabels(symbol(y), name)
			}
			b.push(layer, s, name)
		}
	}
	return nil
}

var marks = map[string]plot.Mark{Lines: plot.Lines, Points: plot.Points, LinesAndPoints: plot.LinesAndPoints}

// series draws one column of some rows against the layer's x.
func series(layer *declare.Call, kind string, rows source, y string) (plot.Series, error) {
	x := rows.column("x")
	switch layer.Text("sort") {
	case "x":
		rows.Rows = rows.Sorted(x)
	case "y":
		rows.Rows = rows.Sorted(y)
	}
	if kind == Band {
		return band(layer, rows, x, y)
	}
	xErr, err := errorBars(layer, "xerr", kind, rows, x)
	if err != nil {
		return plot.Series{}, err
	}
	yErr, err := errorBars(layer, "err", kind, rows, y)
	return plot.Series{Mark: marks[kind], X: rows.Numbers(x), Y: rows.Numbers(y), XErr: xErr, YErr: yErr}, err
}

// errorBars reads the errors of a column: one number for all points, or another column. Lines get them only on request.
func errorBars(layer *declare.Call, option, kind string, rows source, column string) ([]float64, error) {
	if forAll, isNumber := layer.Lua(option).(lua.LNumber); isNumber {
		if forAll < 0 || !numeric.Finite(float64(forAll)) {
			return nil, fmt.Errorf("%s must be finite and not negative, got %v", option, float64(forAll))
		}
		return slices.Repeat([]float64{float64(forAll)}, len(rows.Rows)), nil
	}
	errs := cmp.Or(rows.column(option), column+"_err")
	if !rows.Have(errs) || (kind == Lines && !layer.Has(option)) {
		return nil, nil
	}
	return rows.Numbers(errs), nil
}

func band(layer *declare.Call, rows source, x, y string) (plot.Series, error) {
	if !layer.Has("x2") && !layer.Has("y2") {
		return plot.Series{}, errors.New("a band needs x2 or y2")
	}
	x2, err := otherEdge(layer, "x2", rows, x)
	if err != nil {
		return plot.Series{}, err
	}
	y2, err := otherEdge(layer, "y2", rows, y)
	if err != nil {
		return plot.Series{}, err
	}
	return plot.Band(rows.Numbers(x), rows.Numbers(y), x2, y2), nil
}

// otherEdge reads a constant or a column. Without either, both edges share a column.
func otherEdge(layer *declare.Call, option string, rows source, shared string) ([]float64, error) {
	if constant, isConstant := layer.Lua(option).(lua.LNumber); isConstant {
		return slices.Repeat([]float64{float64(constant)}, len(rows.Rows)), nil
	}
	column := cmp.Or(rows.column(option), shared)
	return rows.Numbers(column), rows.Check(column)
}
