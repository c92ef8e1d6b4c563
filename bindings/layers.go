package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/plot"
	"csplua/core/value"
)

var (
	dashes       = []string{"solid", "dashed", "dotted", "dashdot"}
	layerOptions = []param{
		dataOption,
		text("x", "the column across"), oneOrMore[string](text("y", "the column up")),
		text("err", "the column of errors in y; by default y's name with _err, for points"), text("xerr", "the same for x"),
		oneOrMore[string](text("by", "the column whose values make separate series")),
		choice("sort", "the column along which lines join the points", "x", "y", "none").or("x"),
		raw("x2", "string|number", "the other edge of a band: a column or a constant", lua.LTString, lua.LTNumber),
		raw("y2", "string|number", "likewise", lua.LTString, lua.LTNumber),
		callback("fn", "fun(x: number): number", "the function of a curve"),
		anyNumber("from", "where a curve starts; by default where the data before it do"), anyNumber("to", "where it ends"),
		anyNumber("at", "the position of a rule"),
		integer("bins", 1, 1e4, "of a histogram").or(30), text("weight", "the column that weighs the rows of a histogram"),
		text("label", "in the legend; \"\" for no entry"),
		integer("color", 0, 1000, "1, 2, … in the palette, or 0 for grey; by default one for each label or group"),
		choice("dash", "the style of lines", dashes...).or("solid"),
	}
	greek = map[string]string{"alpha": "α", "eps": "ε", "tau": "τ", "lambda": "λ", "beta": "β", "theta": "θ", "q1": "q_{1}", "u0": "u_{0}", "w0": "ω_{0}"}
)

// symbol writes a column's name as the paper would: alpha_d as α with a subscript.
func symbol(name string) string {
	stem, subscript, _ := strings.Cut(name, "_")
	if letter := greek[stem]; letter != "" && subscript == "" {
		return letter
	} else if letter != "" && !strings.Contains(letter, "_") {
		return letter + "_{" + subscript + "}"
	}
	return name
}

// panelBuilder turns layers into series.
type panelBuilder struct {
	plot.Panel
	colours map[string]int
}

// push adds a series in the style of a layer. Groups of one name share a colour across layers.
func (b *panelBuilder) push(c *call, s plot.Series, group string) {
	s.Label, s.Dash = strings.Trim(c.text("label")+", "+group, ", "), slices.Index(dashes, c.text("dash"))
	if c.has("label") && c.text("label") == "" {
		s.Label = ""
	}
	key := cmp.Or(group, s.Label)
	switch _, known := b.colours[key]; {
	case c.has("color"):
		s.Colour = c.integer("color") - 1
	case s.Mark == plot.HorizontalRule || s.Mark == plot.VerticalRule:
		s.Colour = plot.Grey
	case known:
		s.Colour = b.colours[key]
	default:
		s.Colour = len(b.colours)
		b.colours[key] = s.Colour
	}
	b.Series = append(b.Series, s)
}

func (b *panelBuilder) add(c *call, kind string) error {
	switch kind {
	case "curve":
		return b.addCurve(c)
	case "hline", "vline":
		if !c.has("at") {
			return errors.New("a rule needs the option at")
		}
		at := []float64{c.number("at")}
		b.push(c, plot.Series{Mark: map[string]plot.Mark{"hline": plot.HorizontalRule, "vline": plot.VerticalRule}[kind], X: at, Y: at}, "")
		return nil
	}
	rows, err := c.dataRows()
	if err != nil {
		return err
	}
	if c.has("x") {
		b.X.Label = cmp.Or(b.X.Label, symbol(c.text("x")))
	}
	if kind == "histogram" {
		return b.addHistograms(c, rows)
	}
	ys := get[[]string](c, "y")
	if !c.has("x") || ys == nil {
		return errors.New("the options x and y must name columns")
	}
	if len(ys) == 1 {
		b.Y.Label = cmp.Or(b.Y.Label, symbol(ys[0]))
	}
	if _, err := rows.columns(append(ys, c.text("x"), c.text("err"), c.text("xerr"))...); err != nil {
		return err
	}
	groups, err := rows.groups(get[[]string](c, "by"))
	for _, y := range ys {
		for _, g := range groups {
			name := g.name
			if len(ys) > 1 {
				name = strings.Trim(symbol(y)+", "+name, ", ")
			}
			series, err := g.series(c, kind, y)
			if err != nil {
				return err
			}
			b.push(c, series, name)
		}
	}
	return err
}

func (rows dataRows) series(c *call, kind, y string) (s plot.Series, err error) {
	x := c.text("x")
	if along := map[string]string{"x": x, "y": y}[c.text("sort")]; along != "" {
		rows = slices.Clone(rows)
		slices.SortStableFunc(rows, func(a, b *lua.LTable) int { return cmp.Compare(cell(a, along), cell(b, along)) })
	}
	s = plot.Series{X: rows.numbers(x), Y: rows.numbers(y)}
	if kind == "band" {
		if !c.has("x2") && !c.has("y2") {
			return s, errors.New("a band needs x2 or y2")
		}
		edge := func(option string, same []float64) []float64 {
			switch given := c.raw(option).(type) {
			case lua.LNumber:
				return slices.Repeat([]float64{float64(given)}, len(rows))
			case lua.LString:
				_, err = rows.columns(string(given))
				return rows.numbers(string(given))
			}
			return same
		}
		x2, y2 := edge("x2", s.X), edge("y2", s.Y)
		return plot.Band(s.X, s.Y, x2, y2), err
	}
	s.Mark = map[string]plot.Mark{"lines": plot.Lines, "points": plot.Points, "linespoints": plot.LinesAndPoints}[kind]
	bars := func(option, column string) []float64 {
		if name := cmp.Or(c.text(option), column+"_err"); rows.have(name) && (c.has(option) || kind != "lines") {
			return rows.numbers(name)
		}
		return nil
	}
	s.XErr, s.YErr = bars("xerr", x), bars("err", y)
	return s, nil
}

func (b *panelBuilder) addHistograms(c *call, rows dataRows) error {
	x := cmp.Or(c.text("x"), "value")
	all, err := rows.columns(x, c.text("weight"))
	if err != nil {
		return err
	}
	groups, err := rows.groups(get[[]string](c, "by"))
	b.Y.Label = cmp.Or(b.Y.Label, c.text("weight"), "count")
	for _, g := range groups {
		var weights []float64
		if c.has("weight") {
			weights = g.numbers(c.text("weight"))
		}
		outline := plot.Histogram(g.numbers(x), weights, all[0], c.integer("bins"), b.X.Log)
		b.push(c, outline, g.name)
		outline.Mark = plot.Region
		b.push(c, outline, g.name)
	}
	return err
}

func (b *panelBuilder) addCurve(c *call) (failure error) {
	from, to, known := b.Extent()
	if c.has("from") {
		from = c.number("from")
	}
	if c.has("to") {
		to = c.number("to")
	}
	if !c.has("fn") || !known && (!c.has("from") || !c.has("to")) {
		return fmt.Errorf("a curve needs fn, and from and to unless data come before it")
	}
	fn := c.numeric(c.raw("fn"), &failure)
	b.push(c, plot.Curve(func(x float64) float64 { return fn(x) }, from, to, b.X.Log), "")
	return failure
}

// group is the rows that share their values in some columns.
type group struct {
	dataRows
	name string
}

// groups splits rows by some columns, in the order of their values.
func (rows dataRows) groups(by []string) ([]group, error) {
	for _, name := range by {
		if !rows.have(name) {
			return nil, rows.missing(name)
		}
	}
	sorted := slices.Clone(rows)
	slices.SortStableFunc(sorted, func(a, b *lua.LTable) (order int) {
		for _, name := range by {
			order = cmp.Or(order, cmp.Compare(cell(a, name), cell(b, name)))
		}
		return order
	})
	var groups []group
	index := map[string]int{}
	for _, row := range sorted {
		var parts []string
		for _, name := range by {
			v, _ := plainData.value(row.RawGetString(name), 0) // what is no data groups as nil
			if text, ok := v.(string); ok {
				parts = append(parts, text)
			} else {
				parts = append(parts, symbol(name)+" = "+string(value.Encode(v)))
			}
		}
		name := strings.Join(parts, ", ")
		if _, known := index[name]; !known {
			index[name], groups = len(groups), append(groups, group{name: name})
		}
		groups[index[name]].dataRows = append(groups[index[name]].dataRows, row)
	}
	return groups, nil
}
