package plot

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legendFrame keeps the markers of a legend from passing for data.
var legendFrame = draw.LineStyle{Color: color.Gray{Y: 170}, Width: frameWidth}

func (p Panel) hasInnerLegend() bool {
	return Inside <= p.Legend && p.Legend <= BottomLeft && len(p.legend()) > 0
}

// innerLegend sets the legend for the height of some axes. Its size includes its background.
func (p Panel) innerLegend(area vg.Rectangle) (legend legendBox, size vg.Point) {
	legend = setLegend(p.legend(), area.Size().Y-4*legendInset)
	return legend, legend.size().Add(vg.Point{X: 2 * legendInset, Y: 2 * legendInset})
}

// crampsLegend reports whether an inner legend reaches past some axes.
func (p Panel) crampsLegend(area vg.Rectangle) bool {
	if !p.hasInnerLegend() {
		return false
	}
	_, size := p.innerLegend(area)
	return legendInset+size.X > area.Size().X
}

func (v view) drawInnerLegend(area draw.Canvas) {
	if !v.hasInnerLegend() {
		return
	}
	legend, size := v.innerLegend(area.Rectangle)
	place := anchored(area.Rectangle, corners[v.Legend], size)
	if v.Legend == Inside {
		place = v.emptiestPlace(area, size)
	}
	fillRectangle(area, place, backdrop)
	area.StrokeLines(legendFrame, outline(place))
	legend.draw(area, vg.Point{X: place.Min.X + legendInset, Y: place.Max.Y - legendInset})
}

// An anchor places a legend, from 0 at the left or bottom of the axes to 1 at their right or top.
var corners = map[Legend]vg.Point{
	TopRight: {X: 1, Y: 1}, TopLeft: {X: 0, Y: 1}, BottomRight: {X: 1, Y: 0}, BottomLeft: {X: 0, Y: 0},
}

// anchors lists the places to try, best first: the corners, and then the sides from their middles outwards.
func anchors() []vg.Point {
	all := []vg.Point{corners[TopRight], corners[TopLeft], corners[BottomRight], corners[BottomLeft]}
	for _, along := range []vg.Length{0.5, 0.625, 0.375, 0.75, 0.25} {
		all = append(all, []vg.Point{{X: 1, Y: along}, {X: 0, Y: along}, {X: along, Y: 1}, {X: along, Y: 0}}...)
	}
	return all
}

func anchored(area vg.Rectangle, anchor, size vg.Point) vg.Rectangle {
	inset := vg.Point{X: legendInset, Y: legendInset}
	play := area.Size().Sub(size).Sub(inset.Scale(2))
	origin := area.Min.Add(inset).Add(vg.Point{X: anchor.X * play.X, Y: anchor.Y * play.Y})
	return vg.Rectangle{Min: origin, Max: origin.Add(size)}
}

// emptiestPlace is where a legend of some size hides the least ink. Of equals it takes the first.
func (v view) emptiestPlace(area draw.Canvas, size vg.Point) vg.Rectangle {
	drawn := v.ink(area)
	best, least := anchored(area.Rectangle, corners[TopRight], size), math.Inf(1)
	for _, anchor := range anchors() {
		place := anchored(area.Rectangle, anchor, size)
		if hidden := drawn.under(place); hidden < least {
			best, least = place, hidden
		}
		if least == 0 {
			break
		}
	}
	return best
}

// ink is what a legend might hide.
type ink struct {
	lines   [][]vg.Point // with the error bars
	markers []vg.Point
}

func (v view) ink(area draw.Canvas) (all ink) {
	for _, s := range v.curves {
		paths := s.paths(area)
		all.lines = append(all.lines, s.bars(area)...)
		if s.Mark != Points {
			all.lines = append(all.lines, paths...)
		}
		if s.hasPoints() {
			all.markers = append(all.markers, slices.Concat(paths...)...)
		}
	}
	return all
}

// under is the length of the lines in a place or within a marker's radius of it, with pointInk for each marker.
func (i ink) under(place vg.Rectangle) (hidden float64) {
	reach := vg.Point{X: openRadius, Y: openRadius}
	cover := draw.Canvas{Rectangle: vg.Rectangle{Min: place.Min.Sub(reach), Max: place.Max.Add(reach)}}
	for _, marker := range i.markers {
		if cover.Contains(marker) {
			hidden += pointInk
		}
	}
	for _, line := range cover.ClipLinesXY(i.lines...) {
		hidden += lengthOf(line)
	}
	return hidden
}

func lengthOf(line []vg.Point) (length float64) {
	for i := 1; i < len(line); i++ {
		step := line[i].Sub(line[i-1])
		length += math.Hypot(step.X.Points(), step.Y.Points())
	}
	return length
}
