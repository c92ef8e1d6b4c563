package plot

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg/draw"
)

// view is a panel that is ready to be drawn, in a file or a terminal.
type view struct {
	Panel
	x, y, z scale
	hasMap  bool
	maps    []grid        // which lie under all else
	curves  []drawnSeries // the other series, with one for each level of contours
}

func (p Panel) view(ctx context.Context) (view, error) {
	v, err := p.frame()
	if err != nil {
		return view{}, err
	}
	for _, s := range p.Series {
		if err := v.add(ctx, s); err != nil {
			return view{}, err
		}
	}
	return v, nil
}

// frame is a view with its scales and nothing to draw, which is enough to lay it out.
func (p Panel) frame() (view, error) {
	x, y, err := p.scales()
	if err != nil {
		return view{}, err
	}
	v := view{Panel: p, x: x, y: y}
	var shaded []float64
	for _, s := range p.Series {
		if s.Mark == HeatMap {
			v.hasMap = true
			shaded = append(shaded, s.Z...)
		}
	}
	if v.hasMap {
		v.z, err = p.Z.settleColours(shaded)
	}
	return v, err
}

func (v *view) add(ctx context.Context, s Series) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if !s.onGrid() {
		v.curves = append(v.curves, drawnSeries{Series: s.spanning(v.x, v.y), x: v.x, y: v.y})
		return nil
	}
	g, err := v.gridOf(s)
	if err != nil {
		return err
	}
	if s.Mark == HeatMap {
		v.maps = append(v.maps, g)
		return nil
	}
	for _, level := range s.levels(v.Z) {
		line, err := g.contour(ctx, level, v.Z)
		if err != nil {
			return err
		}
		line.Colour, line.Dash = s.Colour, s.Dash
		v.curves = append(v.curves, drawnSeries{Series: line, x: v.x, y: v.y, tag: tickLabel(level)})
	}
	return nil
}

func (v view) drawData(area draw.Canvas) {
	for _, g := range v.maps {
		v.drawMap(area, g)
	}
	for _, s := range v.curves {
		if v.hasMap {
			s.drawHalo(area)
		}
		s.draw(area)
	}
	v.drawTags(area)
}

// Warnings lists what a file of the figure would not show as it was meant: characters that no
// font has, TeX that is not understood, values that a logarithmic colour bar cannot place, and
// legends that do not fit inside their axes.
func (f Figure) Warnings() (warnings []string) {
	note := func(format string, args ...any) {
		warning := fmt.Sprintf(format, args...)
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	for _, p := range f.Panels {
		labels := []string{p.Title, p.X.Label, p.Y.Label, p.Z.Label}
		for _, s := range p.Series {
			if p.Legend != NoLegend {
				labels = append(labels, s.Label)
			}
			if s.Mark == HeatMap && p.Z.Log && slices.ContainsFunc(s.Z, func(z float64) bool { return z <= 0 }) {
				note("the cells with z ≤ 0 are grey, since the colour bar is logarithmic")
			}
		}
		for _, label := range labels {
			nodes, faults := parseLabel(label)
			for _, fault := range faults {
				note(`the label "%s" %s`, printable(label), fault)
			}
			for _, r := range setNodes(nodes, smallFont).missing {
				note(`the label "%s" has %c (%U), for which the fonts have no glyph`, printable(label), r, r)
			}
		}
	}
	for _, i := range f.crampedLegends() {
		note("the legend of panel %d is wider than its axes; put it outside, or widen the panel", i+1)
	}
	return warnings
}
