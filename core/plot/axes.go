package plot

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The layout of a panel, in points.
const (
	titlePadding     = 3
	axisLabelPadding = 3
	tickLength       = 4
	tickPadding      = 2 // between a tick and its label
	frameWidth       = 0.5
	barGap           = 8 // between a panel and its colour bar
	barWidth         = 9
	leastArea        = 10 // the axes are no shorter, however wide their labels

	largeFont = 11 // for titles and the labels of axes
	smallFont = 9  // for ticks and legends
)

var frameLine = draw.LineStyle{Color: color.Black, Width: frameWidth}

// layout is where the parts of a panel go in its tile.
type layout struct {
	area                   vg.Rectangle // inside the axes
	xTicks, yTicks, zTicks []placedTick
	title                  box
	xLabel, yLabel, zLabel box
}

// layOut settles the height first, since the vertical ticks then fix the width that is left.
// The axes also keep within the left, bottom and top of some bounds.
func (v view) layOut(tile, bounds vg.Rectangle) layout {
	l := layout{
		area:   tile,
		title:  typeset(v.Title, largeFont),
		xLabel: typeset(v.X.Label, largeFont),
		yLabel: typeset(v.Y.Label, largeFont),
	}
	l.area.Min.Y += tickLength + tickPadding + (ascent+descent)*smallFont + l.xLabel.height()
	l.area.Max.Y -= max(l.title.height()+titlePadding, smallFont*2/3) // the top tick's label needs room too
	l.area.Min.Y = max(l.area.Min.Y, bounds.Min.Y)
	l.area.Max.Y = max(min(l.area.Max.Y, bounds.Max.Y), l.area.Min.Y+leastArea)

	l.yTicks = v.y.fitTicks(vertical, l.area.Size().Y)
	l.area.Min.X = max(tile.Min.X+sideWidth(l.yTicks, l.yLabel), bounds.Min.X)
	if v.hasMap {
		l.zLabel = typeset(v.Z.Label, largeFont)
		l.zTicks = v.z.fitTicks(vertical, l.area.Size().Y)
		l.area.Max.X -= barGap + barWidth + sideWidth(l.zTicks, l.zLabel)
	}
	l.fitWidth(v.x, tile)
	return l
}

// layOutGrid lines up the axes of panels: their tops and bottoms in a row, and their left sides in a column.
func layOutGrid(views []view, tiles []vg.Rectangle, columns int) []layout {
	bounds := slices.Clone(tiles)
	for i, v := range views {
		area := v.layOut(tiles[i], tiles[i]).area
		for j := range bounds {
			if j/columns == i/columns {
				bounds[j].Min.Y = max(bounds[j].Min.Y, area.Min.Y)
				bounds[j].Max.Y = min(bounds[j].Max.Y, area.Max.Y)
			}
			if j%columns == i%columns {
				bounds[j].Min.X = max(bounds[j].Min.X, area.Min.X)
			}
		}
	}
	layouts := make([]layout, len(views))
	for i, v := range views {
		layouts[i] = v.layOut(tiles[i], bounds[i])
	}
	return layouts
}

// fitWidth chooses the horizontal ticks, and draws in the ends of the axis until their labels stay in the tile.
// A label that sticks out by d needs a little more than d, as it moves less than the end does.
func (l *layout) fitWidth(x scale, tile vg.Rectangle) {
	for {
		l.area.Max.X = max(l.area.Max.X, l.area.Min.X+leastArea)
		l.xTicks = x.fitTicks(horizontal, l.area.Size().X)
		var left, right vg.Length
		for _, tick := range l.xTicks {
			centre := l.area.Min.X + tick.at
			left = max(left, tile.Min.X-(centre-tick.label.width/2))
			right = max(right, centre+tick.label.width/2-tile.Max.X)
		}
		if left+right == 0 || l.area.Size().X-left-right < leastArea+2 {
			return
		}
		l.area.Min.X += vg.Length(math.Ceil(left.Points()))
		l.area.Max.X -= vg.Length(math.Ceil(right.Points()))
	}
}

// sideWidth is the room that a vertical axis takes.
func sideWidth(ticks []placedTick, label box) vg.Length {
	return ticksWidth(ticks) + label.height()
}

func ticksWidth(ticks []placedTick) vg.Length {
	var widest vg.Length
	for _, tick := range ticks {
		widest = max(widest, tick.label.width)
	}
	return tickLength + tickPadding + widest + axisLabelPadding
}

// draw draws a panel in its tile, with the legend if that goes inside.
func (v view) draw(tile draw.Canvas, l layout) {
	area := draw.Canvas{Canvas: tile.Canvas, Rectangle: l.area}
	v.drawData(area)
	area.StrokeLines(frameLine, outline(l.area))
	l.drawBottom(area)

	for _, tick := range l.yTicks {
		y := l.area.Min.Y + tick.at
		area.StrokeLine2(frameLine, l.area.Min.X, y, l.area.Min.X-tick.length(), y)
		tick.label.drawBeside(area, l.area.Min.X-tickLength-tickPadding-tick.label.width, y)
	}
	drawUpright(area, l.yLabel, l.area.Min.X-sideWidth(l.yTicks, l.yLabel))

	l.title.draw(area, vg.Point{X: l.titleStart(tile.Rectangle), Y: l.area.Max.Y + titlePadding + l.title.below()}, 0)
	if v.hasMap {
		l.drawColourBar(area)
	}
	v.drawInnerLegend(area)
}

// titleStart moves a title that is wider than the axes to the left, rather than out of the tile.
func (l layout) titleStart(tile vg.Rectangle) vg.Length {
	centred := (l.area.Min.X + l.area.Max.X - l.title.width) / 2
	return max(min(centred, tile.Max.X-l.title.width), tile.Min.X)
}

func (l layout) drawBottom(area draw.Canvas) {
	baseline := area.Min.Y - tickLength - tickPadding - ascent*smallFont
	for _, tick := range l.xTicks {
		x := area.Min.X + tick.at
		area.StrokeLine2(frameLine, x, area.Min.Y, x, area.Min.Y-tick.length())
		tick.label.draw(area, vg.Point{X: x - tick.label.width/2, Y: baseline}, 0)
	}
	baseline -= descent*smallFont + l.xLabel.above()
	l.xLabel.draw(area, vg.Point{X: area.Center().X - l.xLabel.width/2, Y: baseline}, 0)
}

func (l layout) drawColourBar(area draw.Canvas) {
	bar := area
	bar.Min.X = area.Max.X + barGap
	bar.Max.X = bar.Min.X + barWidth
	const strips = 128
	for i := range strips {
		strip := bar.Rectangle
		strip.Min.Y = bar.Y(float64(i) / strips)
		strip.Max.Y = bar.Y(float64(i+1) / strips)
		fillCell(bar, strip, shade((float64(i)+0.5)/strips))
	}
	bar.StrokeLines(frameLine, outline(bar.Rectangle))
	for _, tick := range l.zTicks {
		y := bar.Min.Y + tick.at
		bar.StrokeLine2(frameLine, bar.Max.X, y, bar.Max.X+tick.length(), y)
		tick.label.drawBeside(bar, bar.Max.X+tickLength+tickPadding, y)
	}
	drawUpright(bar, l.zLabel, bar.Max.X+ticksWidth(l.zTicks))
}

// drawUpright writes a label upwards, halfway up an area and to the right of x.
func drawUpright(area draw.Canvas, label box, x vg.Length) {
	label.draw(area, vg.Point{X: x + label.above(), Y: area.Center().Y - label.width/2}, math.Pi/2)
}

// outline goes round a rectangle, and along its first side again so that all corners are joined.
func outline(r vg.Rectangle) []vg.Point {
	topLeft := vg.Point{X: r.Min.X, Y: r.Max.Y}
	bottomRight := vg.Point{X: r.Max.X, Y: r.Min.Y}
	return []vg.Point{r.Min, topLeft, r.Max, bottomRight, r.Min, topLeft}
}

func fillRectangle(c draw.Canvas, r vg.Rectangle, colour color.Color) {
	c.SetColor(colour)
	c.Fill(r.Path())
}
