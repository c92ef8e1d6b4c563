package plot

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A series' Colour picks its marker too, so that a figure can be read in black and
// white. Each list below starts again when it runs out. Lengths are in points.

const (
	lineWidth    = 1.1
	markerRadius = 2.2
	openRadius   = 3.1 // an open marker shows around a filled one at the same place
	opaque       = 255
	regionAlpha  = 70 // what lies under a region shows through
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []color.NRGBA{
	{0, 114, 178, opaque},   // blue
	{213, 94, 0, opaque},    // vermilion
	{0, 158, 115, opaque},   // bluish green
	{204, 121, 167, opaque}, // reddish purple
	{230, 159, 0, opaque},   // orange
	{86, 180, 233, opaque},  // sky blue
	{0, 0, 0, opaque},       // black
}

var guideColour = color.NRGBA{110, 110, 110, opaque}

// dashes alternate the lengths of ink and gap.
var dashes = [][]vg.Length{
	nil,            // solid
	{5, 3},         // dashed
	{1.2, 2},       // dotted
	{6, 2, 1.2, 2}, // dash-dotted
}

var glyphs = []draw.GlyphStyle{
	{Shape: draw.CircleGlyph{}, Radius: markerRadius},
	{Shape: draw.BoxGlyph{}, Radius: markerRadius},
	{Shape: draw.PyramidGlyph{}, Radius: markerRadius},
	{Shape: draw.RingGlyph{}, Radius: openRadius},
	{Shape: draw.SquareGlyph{}, Radius: openRadius},
	{Shape: draw.CrossGlyph{}, Radius: openRadius},
}

// The terminal's nearest to glyphs and palette. The last colour is that of its ordinary text.
var (
	markers     = []rune("●■▲○□×◆")
	ansiColours = []int{34, 31, 32, 35, 33, 36, 39}
)

const guideMarker = '·'

func (s Series) colour() color.NRGBA {
	c := guideColour
	if s.Colour >= 0 {
		c = palette[s.Colour%len(palette)]
	}
	if s.Mark == Region {
		c.A = regionAlpha
	}
	return c
}

// line moves on to the next dash each time that the palette starts again.
func (s Series) line() draw.LineStyle {
	round := max(s.Colour, 0) / len(palette)
	return draw.LineStyle{
		Color:  s.colour(),
		Width:  lineWidth,
		Dashes: dashes[(s.Dash%len(dashes)+round)%len(dashes)],
	}
}

func (s Series) glyph() draw.GlyphStyle {
	style := glyphs[max(s.Colour, 0)%len(glyphs)]
	style.Color = s.colour()
	return style
}

// marker is the glyph of a series in a terminal.
func (s Series) marker() rune {
	if s.Colour < 0 {
		return guideMarker
	}
	return markers[s.Colour%len(markers)]
}

// inColour wraps a character in the ANSI codes of a colour. Grey needs none.
func inColour(r rune, colour int) string {
	if colour < 0 {
		return string(r)
	}
	return fmt.Sprintf("\x1b[%dm%c\x1b[0m", ansiColours[colour%len(ansiColours)], r)
}
