package plot

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/color"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"csplua/internal/system"
)

const (
	pngDPI = 200
	// maxArea, in cm², keeps a PNG within 500 MB of pixels.
	maxArea = 20000
	// bytesPerCell is what a cell of a heat map takes while a file is made, with the copies of that file.
	bytesPerCell = 600
)

// The layout, in points.
const (
	pageMargin = 5
	columnGap  = 10
	rowGap     = 8
	legendDrop = 16 // from the top of a panel to the top of a legend beside it
)

// Render returns the figure as the bytes of a "png", "svg" or "pdf" file.
// Legends that stand beside their panels add to the width.
func (f Figure) Render(format string) ([]byte, error) {
	return f.RenderContext(context.Background(), format)
}

// RenderContext is Render, and stops when its context ends.
func (f Figure) RenderContext(ctx context.Context, format string) ([]byte, error) {
	if len(f.Panels) == 0 {
		return nil, errors.New("there is no panel to draw")
	}
	if err := system.CheckMemory("the figure", bytesPerCell*float64(f.cells())); err != nil {
		return nil, err
	}
	sheet := f.sheet()
	canvas, err := newCanvas(format, sheet.size.X, sheet.size.Y)
	if err != nil {
		return nil, err
	}

	page := draw.New(stoppable{canvas, ctx})
	fillRectangle(page, page.Rectangle, color.White)
	views := make([]view, len(f.Panels))
	for i, panel := range f.Panels {
		views[i], err = panel.view(ctx)
		if err != nil {
			return nil, fmt.Errorf("%s%w", f.panelPrefix(i), err)
		}
	}
	for i, l := range layOutGrid(views, sheet.places, sheet.columns) {
		views[i].draw(draw.Canvas{Canvas: page.Canvas, Rectangle: sheet.places[i]}, l)
		sheet.legends[i].draw(page, sheet.places[i].Max.Add(vg.Point{X: legendGap, Y: -legendDrop}))
	}
	sheet.shared.draw(page, page.Max.Sub(vg.Point{X: pageMargin + sheet.shared.size().X, Y: pageMargin + legendDrop}))
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}

	var out bytes.Buffer
	_, err = canvas.WriteTo(&out)
	if format == "svg" {
		return portableSVG(out.String()), err
	}
	return out.Bytes(), err
}

// sheet is how a file is divided between the panels and the legends that stand outside them.
type sheet struct {
	size    vg.Point
	columns int
	places  []vg.Rectangle // of each panel, with its labels
	rooms   []vg.Rectangle // past which a label would leave the page, or meet another panel
	legends []legendBox    // beside each panel
	shared  legendBox
}

// sheet divides a figure that has at least one panel.
func (f Figure) sheet() sheet {
	tiles := f.tiles()
	panelHeight := vg.Length(f.Height) * vg.Centimeter
	height := panelHeight * vg.Length(tiles.Rows)
	legends, legendWidth := f.outerLegends(panelHeight - legendDrop - 2*pageMargin)
	shared := setLegend(f.sharedLegend(), height-legendDrop-2*pageMargin)
	tiles.PadRight += shared.room()
	width := (vg.Length(f.Width)*vg.Centimeter+legendWidth)*vg.Length(tiles.Cols) + shared.room()

	s := sheet{size: vg.Point{X: width, Y: height}, columns: tiles.Cols, legends: legends, shared: shared}
	page := draw.Canvas{Rectangle: vg.Rectangle{Max: s.size}}
	for i := range f.Panels {
		place := tiles.At(page, i%tiles.Cols, i/tiles.Cols).Rectangle
		halfGap := vg.Point{X: columnGap / 2, Y: rowGap / 2}
		room := vg.Rectangle{Min: place.Min.Sub(halfGap), Max: place.Max.Add(halfGap)}
		if i%tiles.Cols == tiles.Cols-1 {
			room.Max.X = width
		}
		s.rooms = append(s.rooms, room)
		place.Max.X -= legendWidth
		s.places = append(s.places, place)
	}
	return s
}

// cells counts those of all heat maps.
func (f Figure) cells() (count int) {
	for _, panel := range f.Panels {
		for _, s := range panel.Series {
			if s.Mark == HeatMap {
				count += len(s.Z)
			}
		}
	}
	return count
}

// stoppable is a canvas that skips the costly steps once a context has ended, so that any drawing is soon over.
type stoppable struct {
	vg.CanvasSizer
	ctx context.Context
}

func (c stoppable) Fill(path vg.Path) {
	if c.ctx.Err() == nil {
		c.CanvasSizer.Fill(path)
	}
}

func (c stoppable) Stroke(path vg.Path) {
	if c.ctx.Err() == nil {
		c.CanvasSizer.Stroke(path)
	}
}

func (c stoppable) SetColor(colour color.Color) {
	if c.ctx.Err() == nil {
		c.CanvasSizer.SetColor(colour)
	}
}

// portableSVG keeps the blanks of labels, puts none between their pieces, and
// names fonts of the same widths for a reader who lacks ours.
func portableSVG(file string) []byte {
	file = strings.ReplaceAll(file, "</text>\n<text ", "</text><text ")
	return []byte(strings.NewReplacer(
		"<text ", `<text xml:space="preserve" `,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	).Replace(file))
}

// tiles is the grid of a figure that has at least one panel.
func (f Figure) tiles() draw.Tiles {
	columns := min(max(f.Columns, 1), len(f.Panels))
	return draw.Tiles{
		Cols:      columns,
		Rows:      ceilDiv(len(f.Panels), columns),
		PadX:      columnGap,
		PadY:      rowGap,
		PadTop:    pageMargin,
		PadBottom: pageMargin,
		PadLeft:   pageMargin,
		PadRight:  pageMargin,
	}
}

func newCanvas(format string, width, height vg.Length) (vg.CanvasWriterTo, error) {
	area := float64(width/vg.Centimeter) * float64(height/vg.Centimeter)
	fits := area > 0 && area <= maxArea // false for NaN
	if !fits {
		return nil, fmt.Errorf("the figure would cover %.0f cm², and the limit is %d", area, maxArea)
	}
	switch format {
	case "png":
		image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))
		return pngCanvas{vgimg.PngCanvas{Canvas: image}}, nil
	case "svg":
		return vgsvg.New(width, height), nil
	case "pdf":
		return newPDF(width, height), nil
	default:
		return nil, fmt.Errorf("the file must end in .png, .svg or .pdf, not %q", format)
	}
}

// pngCanvas shows a box where gonum's own would leave a character out.
type pngCanvas struct{ vgimg.PngCanvas }

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.PngCanvas.FillString(face, at, boxed(face, text))
}

// outerLegends returns the legend beside each panel, and the room for the widest.
// Every panel leaves that much room, so that all have the same size.
func (f Figure) outerLegends(height vg.Length) (legends []legendBox, room vg.Length) {
	for _, panel := range f.Panels {
		var entries [][]Series
		if panel.Legend == Outside {
			entries = panel.legend()
		}
		legend := setLegend(entries, height)
		legends = append(legends, legend)
		room = max(room, legend.room())
	}
	return legends, room
}

// room is the width that a legend adds to a figure.
func (l legendBox) room() vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	return legendGap + l.size().X
}
