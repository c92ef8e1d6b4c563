package plot

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"csplua/internal/numeric"
)

// Sizes in points.
const (
	thinLineWidth = 0.7 // of error bars and of the triangle at the floor
	serifReach    = 2   // of the stroke that ends an error bar, on either side
	shortestBar   = 2   // a shorter bar would only smudge its marker
	haloWidth     = 0.5
	triangleReach = 3 // from the centre of the triangle at the floor
)

// drawnSeries is a series in a file. Unlike gonum's plotters, it survives gaps and zeros on log axes.
type drawnSeries struct {
	Series
	x, y scale  // unset in a legend
	tag  string // the level of a contour
}

// draw draws the series on the area inside the axes: lines first, then error bars and markers over them.
func (s drawnSeries) draw(c draw.Canvas) {
	for _, path := range s.paths(c) {
		s.drawPath(c, path)
	}
	if s.Mark == Region {
		return
	}
	for _, bar := range s.bars(c) {
		s.drawBar(c, bar[0], bar[1])
	}
	for i := range s.X {
		if s.finite(i) {
			s.drawMarker(c, i)
		}
	}
}

// drawHalo lays a pale border under a series, so that they show on any colour of a heat map.
func (s drawnSeries) drawHalo(c draw.Canvas) {
	paths := s.paths(c)
	if s.hasLine() {
		line := s.line()
		line.Color = backdrop
		line.Width += 2 * haloWidth
		c.StrokeLines(line, c.ClipLinesXY(paths...)...)
	}
	c.StrokeLines(draw.LineStyle{Color: backdrop, Width: thinLineWidth + 2*haloWidth}, c.ClipLinesXY(s.bars(c)...)...)
	if s.hasPoints() {
		disc := draw.GlyphStyle{Color: backdrop, Radius: s.glyph().Radius + 2*haloWidth, Shape: draw.CircleGlyph{}}
		for _, at := range slices.Concat(paths...) {
			c.DrawGlyph(disc, at)
		}
	}
}

// drawSample draws the sample of the series in a legend.
func (s drawnSeries) drawSample(c draw.Canvas) {
	if s.Mark == Region {
		fillRectangle(c, c.Rectangle, s.colour())
	}
	centre := c.Center()
	if s.hasLine() {
		c.StrokeLine2(s.line(), c.Min.X, centre.Y, c.Max.X, centre.Y)
	}
	if s.hasPoints() {
		c.DrawGlyph(s.glyph(), centre)
	}
}

// position is where the values x and y lie on the canvas.
func (s drawnSeries) position(c draw.Canvas, x, y float64) vg.Point {
	return vg.Point{X: c.X(s.x.fraction(x)), Y: c.Y(s.y.fraction(y))}
}

// paths cuts the series at its gaps, into runs of finite points.
func (s drawnSeries) paths(c draw.Canvas) [][]vg.Point {
	var paths [][]vg.Point
	for i := range s.X {
		if !s.finite(i) {
			continue
		}
		if i == 0 || !s.finite(i-1) {
			paths = append(paths, nil)
		}
		last := len(paths) - 1
		paths[last] = append(paths[last], s.position(c, s.X[i], s.Y[i]))
	}
	return paths
}

func (s drawnSeries) drawPath(c draw.Canvas, path []vg.Point) {
	switch {
	case s.Mark == Region && len(path) > 2:
		c.FillPolygon(s.colour(), c.ClipPolygonXY(path))
	case s.Mark == Lines && len(path) == 1:
		c.DrawGlyph(s.glyph(), path[0]) // a lone point would not show
	case s.hasLine() && len(path) > 1:
		c.StrokeLines(s.line(), c.ClipLinesXY(path)...)
	}
}

// bars lists the two ends of each error bar.
func (s drawnSeries) bars(c draw.Canvas) (bars [][]vg.Point) {
	for i, x := range s.X {
		y := s.Y[i]
		if s.YErr != nil && numeric.Finite(x+y+s.YErr[i]) {
			bars = append(bars, []vg.Point{s.position(c, x, y-s.YErr[i]), s.position(c, x, y+s.YErr[i])})
		}
		if s.XErr != nil && numeric.Finite(x+y+s.XErr[i]) {
			bars = append(bars, []vg.Point{s.position(c, x-s.XErr[i], y), s.position(c, x+s.XErr[i], y)})
		}
	}
	return bars
}

// drawBar joins two ends, and crosses each with a short stroke.
func (s drawnSeries) drawBar(c draw.Canvas, from, to vg.Point) {
	bar := to.Sub(from)
	if s.hasPoints() && bar.Dot(bar) < shortestBar*shortestBar {
		return
	}
	serif := vg.Point{X: serifReach}
	if bar.X != 0 {
		serif = vg.Point{Y: serifReach}
	}
	s.drawThinLine(c, from, to)
	s.drawThinLine(c, from.Sub(serif), from.Add(serif))
	s.drawThinLine(c, to.Sub(serif), to.Add(serif))
}

// drawMarker marks point i. One that is shown at the floor of a log axis gets a hollow
// triangle, even on a plain line, so that nobody reads its place as its value.
func (s drawnSeries) drawMarker(c draw.Canvas, i int) {
	at := s.position(c, s.X[i], s.Y[i])
	floored := s.x.floors(s.X[i]) || s.y.floors(s.Y[i])
	switch {
	case floored && c.Contains(at):
		left := at.Add(vg.Point{X: -triangleReach, Y: triangleReach})
		right := at.Add(vg.Point{X: triangleReach, Y: triangleReach})
		tip := at.Add(vg.Point{Y: -triangleReach})
		s.drawThinLine(c, left, right, tip, left)
	case s.hasPoints():
		c.DrawGlyph(s.glyph(), at)
	}
}

func (s drawnSeries) drawThinLine(c draw.Canvas, points ...vg.Point) {
	style := draw.LineStyle{Color: s.colour(), Width: thinLineWidth}
	c.StrokeLines(style, c.ClipLinesXY(points)...)
}
