package plot

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"csplua/internal/numeric"
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

var (
	dashes = [][]vg.Length{nil, {5, 3}, {1.2, 2}, {6, 2, 1.2, 2}}
	glyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.CrossGlyph{}}
)

func (s Series) colour() color.NRGBA {
	c := color.NRGBA{110, 110, 110, 255}
	if s.Colour >= 0 {
		c = palette[s.Colour%len(palette)]
	}
	if s.Mark == Region {
		c.A = 70
	}
	return c
}

func (s Series) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour(), Width: 1.1, Dashes: dashes[(s.Dash+max(s.Colour, 0)/len(palette))%len(dashes)]}
}

func (s Series) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.colour(), Radius: 2.2, Shape: glyphs[max(s.Colour, 0)%len(glyphs)]}
}

// drawnSeries is a gonum plotter that, unlike gonum's own, survives gaps and zeros on log axes.
type drawnSeries struct {
	Series
	x, y scale
}

func (s drawnSeries) Plot(c draw.Canvas, _ *plot.Plot) {
	at := func(x, y float64) vg.Point { return vg.Point{X: c.X(s.x.fraction(x)), Y: c.Y(s.y.fraction(y))} }
	paths := [][]vg.Point{nil}
	for i := range s.X {
		if last := len(paths) - 1; s.finite(i) {
			paths[last] = append(paths[last], at(s.X[i], s.Y[i]))
		} else if paths[last] != nil {
			paths = append(paths, nil)
		}
	}
	for _, path := range paths {
		switch {
		case s.Mark == Region && len(path) > 2:
			c.FillPolygon(s.colour(), c.ClipPolygonXY(path))
		case s.Mark == Lines && len(path) == 1:
			c.DrawGlyph(s.glyph(), path[0]) // a lone point would not show
		case s.hasLine() && len(path) > 1:
			c.StrokeLines(s.line(), c.ClipLinesXY(path)...)
		}
	}
	for i, x := range s.X {
		if y := s.Y[i]; s.finite(i) && s.Mark != Region {
			if s.YErr != nil && numeric.Finite(s.YErr[i]) {
				s.bar(c, at(x, y-s.YErr[i]), at(x, y+s.YErr[i]), vg.Point{X: 2})
			}
			if s.XErr != nil && numeric.Finite(s.XErr[i]) {
				s.bar(c, at(x-s.XErr[i], y), at(x+s.XErr[i], y), vg.Point{Y: 2})
			}
			if p := at(x, y); (s.x.place(x) != x || s.y.place(y) != y) && c.Contains(p) {
				s.outline(c, p.Add(vg.Point{X: -3, Y: 3}), p.Add(vg.Point{X: 3, Y: 3}), p.Add(vg.Point{Y: -3}), p.Add(vg.Point{X: -3, Y: 3}))
			} else if s.hasPoints() {
				c.DrawGlyph(s.glyph(), p)
			}
		}
	}
}

func (s drawnSeries) outline(c draw.Canvas, points ...vg.Point) {
	c.StrokeLines(draw.LineStyle{Color: s.colour(), Width: 0.7}, c.ClipLinesXY(points)...)
}

func (s drawnSeries) bar(c draw.Canvas, from, to, serif vg.Point) {
	if gap := to.Sub(from); s.hasPoints() && gap.Dot(gap) < 4 {
		return // it would only smudge the marker
	}
	s.outline(c, from, to)
	s.outline(c, from.Sub(serif), from.Add(serif))
	s.outline(c, to.Sub(serif), to.Add(serif))
}

func (s drawnSeries) Thumbnail(c *draw.Canvas) {
	if s.Mark == Region {
		c.FillPolygon(s.colour(), []vg.Point{c.Min, {X: c.Min.X, Y: c.Max.Y}, c.Max, {X: c.Max.X, Y: c.Min.Y}})
	}
	if s.hasLine() {
		c.StrokeLine2(s.line(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
	if s.hasPoints() {
		c.DrawGlyph(s.glyph(), c.Center())
	}
}
