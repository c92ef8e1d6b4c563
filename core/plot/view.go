package plot

import (
	"context"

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
