package layers

import (
	"cmp"
	"errors"

	"csplua/core/plot"
	"csplua/internal/declare"
)

// black is the colour of contours that have no label, as an index into the palette.
const black = 6

// addGrid adds a heat map, or contours for each group. A heat map with levels gets contours too.
func (b *builder) addGrid(layer *declare.Call, kind string) error {
	if kind == HeatMap && layer.Has("by") {
		return errors.New("a heat map cannot have the option by; give each group a panel")
	}
	data, err := readSource(layer, "x", "y", "z")
	if err != nil {
		return err
	}
	x, y, z := data.column("x"), data.column("y"), data.column("z")
	if x == "" || z == "" || len(data.columns["y"]) != 1 {
		return errors.New("the options x, y and z must each name a column or give a list")
	}
	if err := data.Check(x, y, z); err != nil {
		return err
	}
	groups, err := data.Groups(layer.Texts("by")...)
	if err != nil {
		return err
	}
	b.X.Label = cmp.Or(b.X.Label, symbol(x))
	b.Y.Label = cmp.Or(b.Y.Label, symbol(y))
	for _, group := range groups {
		s := plot.Series{Mark: plot.HeatMap, X: group.Numbers(x), Y: group.Numbers(y), Z: group.Numbers(z)}
		if kind == HeatMap {
			b.Z.Label = cmp.Or(b.Z.Label, symbol(z))
			b.Series = append(b.Series, s)
		}
		if kind == Contours || layer.Has("levels") {
			s.Mark = plot.Contours
			s.Levels = layer.Numbers("levels")
			b.push(layer, s, group.Label)
		}
	}
	return nil
}
