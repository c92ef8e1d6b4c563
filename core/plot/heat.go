package plot

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// seamCover, in points, is how far a cell reaches under the next. Viewers would otherwise show a pale seam.
const seamCover = 0.5

// viridis passes through nine colours of the palette of that name. Its lightness rises
// linearly, so it reads the same in grey and to the colour-blind.
var viridis = sync.OnceValue(func() func(float64) (color.Color, error) {
	var controls []color.Color
	for _, c := range [][3]uint8{
		{68, 1, 84}, {71, 45, 123}, {59, 82, 139}, {44, 114, 142}, {33, 145, 140},
		{40, 174, 128}, {94, 201, 98}, {173, 220, 48}, {253, 231, 37},
	} {
		controls = append(controls, color.NRGBA{c[0], c[1], c[2], opaque})
	}
	colours, err := moreland.NewLuminance(controls)
	if err != nil {
		panic(err) // the controls are constants
	}
	colours.SetMax(1)
	return colours.At
})

// flooredColour is for the values ≤ 0 under a logarithmic colour bar.
var flooredColour = color.NRGBA{190, 190, 190, opaque}

// shade is the colour at a share of the way up the colour bar. Beyond an end it is that of the end.
func shade(share float64) color.NRGBA {
	colour, err := viridis()(min(max(share, 0), 1))
	if err != nil {
		return flooredColour
	}
	return color.NRGBAModel.Convert(colour).(color.NRGBA)
}

// settleColours gives the colour bar its Range, or else the extent of the values.
func (a Axis) settleColours(values []float64) (scale, error) {
	low, high, ok := extent(values, a.Log)
	if !ok && a.Range == nil {
		return scale{}, errors.New("a logarithmic colour bar needs a positive value of z")
	}
	return a.settle("z", axisData{values: []float64{low, high}, edges: []float64{low, high}})
}

func (v view) drawMap(area draw.Canvas, g grid) {
	xEdges, yEdges := g.x.edges(), g.y.edges()
	corner := func(column, row int) vg.Point {
		return vg.Point{X: area.X(v.x.fraction(xEdges[column])), Y: area.Y(v.y.fraction(yEdges[row]))}
	}
	for row := range g.y.values {
		for column := range g.x.values {
			z := g.at(column, row)
			cell := vg.Rectangle{Min: corner(column, row), Max: corner(column+1, row+1)}
			switch {
			case v.z.floors(z):
				fillCell(area, cell, flooredColour)
			case !math.IsNaN(z):
				fillCell(area, cell, shade(v.z.fraction(z)))
			}
		}
	}
}

// fillCell fills the part of a cell that is in an area. Cells must be drawn rightwards and upwards.
func fillCell(area draw.Canvas, cell vg.Rectangle, colour color.Color) {
	cell.Min.X = max(cell.Min.X, area.Min.X)
	cell.Min.Y = max(cell.Min.Y, area.Min.Y)
	cell.Max.X = min(cell.Max.X+seamCover, area.Max.X)
	cell.Max.Y = min(cell.Max.Y+seamCover, area.Max.Y)
	if cell.Min.X < cell.Max.X && cell.Min.Y < cell.Max.Y {
		fillRectangle(area, cell, colour)
	}
}

// shades are the terminal's steps from low to high without colour. The first differs from a gap.
var shades = []rune("·░▒▓█")

// shadeCell is a character of a heat map, at a share of the way up the colour bar.
func shadeCell(share float64) cell {
	step := int(min(max(share, 0), 1) * float64(len(shades)))
	return cell{shade: shades[min(step, len(shades)-1)], background: shade(share)}
}

// shadeScreen gives each character the value of the cell under its middle.
func (v view) shadeScreen(s *screen, g grid) {
	columns := v.x.cellsUnder(g.x, screenColumns)
	for up, row := range v.y.cellsUnder(g.y, screenRows) {
		for across, column := range columns {
			if row < 0 || column < 0 {
				continue
			}
			z := g.at(column, row)
			switch {
			case v.z.floors(z):
				s[screenRows-1-up][across] = cell{shade: floorMarker, background: flooredColour}
			case !math.IsNaN(z):
				s[screenRows-1-up][across] = shadeCell(v.z.fraction(z))
			}
		}
	}
}

// cellsUnder cuts the axis into equal parts, and returns the cell at the middle of each, or −1.
func (s scale) cellsUnder(lines gridLines, parts int) []int {
	borders := gridLines{values: lines.edges()}
	for i, edge := range borders.values {
		borders.values[i] = s.fraction(edge)
	}
	cells := make([]int, parts)
	for i := range cells {
		cells[i] = borders.index((float64(i) + 0.5) / float64(parts))
		if cells[i] == len(lines.values) {
			cells[i] = -1
		}
	}
	return cells
}

// colourKey is the colour bar as a line of text.
func (v view) colourKey(coloured bool) string {
	const length = 20
	bar := ""
	for i := range length {
		bar += shadeCell((float64(i) + 0.5) / length).text(coloured)
	}
	key := fmt.Sprintf("%s  %.4g %s %.4g", plainText(v.Z.Label), v.z.low, bar, v.z.high)
	if v.z.log {
		key += " (log)"
	}
	return key
}
