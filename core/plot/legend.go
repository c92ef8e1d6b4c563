package plot

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Legend is where the legend of a panel goes.
type Legend int

// The places of a legend.
const (
	Outside Legend = iota // beside the panel, where it hides no data and adds to the width
	Inside                // in the corner where it hides least, or along a side if it hides less there
	TopRight
	TopLeft
	BottomRight
	BottomLeft
	NoLegend
	Shared // in one legend, beside the figure, for all the panels that say so
)

// Lengths in points.
const (
	legendGap     = 6 // between a panel and its legend, and between the columns of a legend
	legendInset   = 3 // inside the axes, and again inside the legend's background
	legendPadding = 2 // between entries
	sampleWidth   = 20
	samplePadding = 3
	pointInk      = 20 // a hidden marker counts as this much of a hidden line
)

// backdrop lies under text that stands on data.
var backdrop = color.NRGBA{255, 255, 255, 215}

// legendBox is a legend that has been set, in as many columns as its height needs.
type legendBox struct {
	entries [][]Series
	labels  []box
	rows    int
	cell    vg.Point // the size of an entry
}

func setLegend(entries [][]Series, room vg.Length) legendBox {
	l := legendBox{entries: entries, rows: 1}
	for _, entry := range entries {
		label := typeset(entry[0].Label, smallFont)
		l.labels = append(l.labels, label)
		l.cell.X = max(l.cell.X, sampleWidth+samplePadding+label.width+legendGap)
		l.cell.Y = max(l.cell.Y, label.height()+legendPadding)
	}
	if len(entries) > 0 {
		columns := ceilDiv(len(entries), max(int(room/l.cell.Y), 1))
		l.rows = ceilDiv(len(entries), columns)
	}
	return l
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (l legendBox) size() vg.Point {
	columns := ceilDiv(len(l.entries), l.rows)
	return vg.Point{X: max(vg.Length(columns)*l.cell.X-legendGap, 0), Y: vg.Length(l.rows) * l.cell.Y}
}

func (l legendBox) draw(c draw.Canvas, topLeft vg.Point) {
	for i, entry := range l.entries {
		x := topLeft.X + vg.Length(i/l.rows)*l.cell.X
		y := topLeft.Y - (vg.Length(i%l.rows)+0.5)*l.cell.Y
		c.Min = vg.Point{X: x, Y: y - smallFont/2.0}
		c.Max = vg.Point{X: x + sampleWidth, Y: y + smallFont/2.0}
		// The series of one label are drawn over each other, as a band and its curve are.
		for _, s := range entry {
			drawnSeries{Series: s}.drawSample(c)
		}
		l.labels[i].drawBeside(c, c.Max.X+samplePadding, y)
	}
}

// sharedLegend merges the entries that have the same label and colour in the panels that share.
func (f Figure) sharedLegend() (merged [][]Series) {
	for _, panel := range f.Panels {
		if panel.Legend != Shared {
			continue
		}
		for _, entry := range panel.legend() {
			at := slices.IndexFunc(merged, func(known []Series) bool {
				return known[0].Label == entry[0].Label && known[0].Colour == entry[0].Colour
			})
			if at < 0 {
				merged = append(merged, entry)
				continue
			}
			for _, s := range entry {
				if !slices.ContainsFunc(merged[at], func(known Series) bool { return known.Mark == s.Mark }) {
					merged[at] = append(merged[at], s)
				}
			}
		}
	}
	return merged
}
