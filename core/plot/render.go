package plot

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Render returns the figure as the bytes of a "png", "svg" or "pdf" file.
func (f Figure) Render(format string) ([]byte, error) {
	columns := min(max(f.Columns, 1), len(f.Panels))
	if columns == 0 {
		return nil, fmt.Errorf("there is no panel to draw")
	}
	rows := (len(f.Panels) + columns - 1) / columns
	legends, legendWidth := make([]plot.Legend, len(f.Panels)), vg.Length(0)
	for i, panel := range f.Panels {
		legends[i] = panel.buildLegend()
		legendWidth = max(legendWidth, legends[i].Rectangle(draw.Canvas{}).Size().X)
	}
	// Legends stand beside their panels, where they hide no data.
	width := (vg.Length(f.Width)*vg.Centimeter + legendWidth) * vg.Length(columns)
	height := vg.Length(f.Height) * vg.Centimeter * vg.Length(rows)
	if area := float64(width/vg.Centimeter) * float64(height/vg.Centimeter); !(area > 0 && area <= 2e4) {
		return nil, fmt.Errorf("the figure would cover %.0f cm², and the limit is 20000", area)
	}
	var canvas vg.CanvasWriterTo
	switch format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}
	case "svg":
		canvas = vgsvg.New(width, height)
	case "pdf":
		canvas = outlinedPDF{vgpdf.New(width, height)}
	default:
		return nil, fmt.Errorf("the file must end in .png, .svg or .pdf, not %q", format)
	}
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: 10, PadY: 8, PadTop: 5, PadBottom: 5, PadLeft: 5, PadRight: 5}
	for i, panel := range f.Panels {
		p, err := panel.build()
		if err != nil {
			return nil, err
		}
		tile := tiles.At(draw.New(canvas), i%columns, i/columns)
		p.Draw(draw.Crop(tile, 0, -legendWidth-6, 0, 0))
		legends[i].Draw(draw.Crop(tile, tile.Size().X-legendWidth, 0, 0, -16))
	}
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

func typeface(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (p Panel) buildLegend() plot.Legend {
	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.Padding = true, true, 2
	legend.TextStyle.Font, legend.TextStyle.Handler = typeface(9), scripts()
	for _, entry := range p.legend() {
		var thumbnails []plot.Thumbnailer
		for _, s := range entry {
			thumbnails = append(thumbnails, drawnSeries{Series: s})
		}
		legend.Add(entry[0].Label, thumbnails...)
	}
	return legend
}

func (p Panel) build() (*plot.Plot, error) {
	x, y, err := p.scales()
	if err != nil {
		return nil, err
	}
	built := plot.New()
	built.Title.Text, built.Title.Padding = p.Title, 4
	built.Title.TextStyle.Font, built.Title.TextStyle.Handler = typeface(11), scripts()
	x.configure(&built.X, p.X.Label)
	y.configure(&built.Y, p.Y.Label)
	for _, s := range p.Series {
		built.Add(drawnSeries{s.spanning(x, y), x, y})
	}
	built.Add(frame{})
	return built, nil
}

func (s scale) configure(axis *plot.Axis, label string) {
	axis.Min, axis.Max, axis.Padding = s.low, s.top, 0
	axis.Label.Text, axis.Label.Padding = label, 3
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Handler = typeface(11), scripts()
	axis.Tick.Label.Font, axis.Tick.Label.Handler = typeface(9), scripts()
	axis.Tick.Length, axis.Tick.Marker = 4, plot.ConstantTicks(s.ticks())
	if s.log {
		axis.Scale = plot.LogScale{}
	}
}

// ticks are at round values: gonum's own may be uneven, and a short log axis may get none.
func (s scale) ticks() (ticks []plot.Tick) {
	if decades := math.Log10(s.top / s.low); s.log && decades > 0.7 {
		every := int(decades/8) + 1
		for power := int(math.Floor(math.Log10(s.low))); math.Pow10(power) <= s.top; power++ {
			for digit := 1; digit <= 9 && (digit == 1 || every == 1); digit++ {
				tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
				if digit == 1 && power%every == 0 {
					tick.Label = fmt.Sprintf("10^{%d}", power)
				} else if decades < 2 && (digit == 2 || digit == 5) {
					tick.Label = fmt.Sprintf("%d·10^{%d}", digit, power)
				}
				if tick.Value >= s.low && tick.Value <= s.top {
					ticks = append(ticks, tick)
				}
			}
		}
		return ticks
	}
	// Long labels get fewer ticks, so that they do not run into each other.
	for most := 7.0; most >= 3; most-- {
		ticks = s.evenTicks(most)
		letters := 0
		for _, tick := range ticks {
			letters += len(tick.Label)
		}
		if letters <= 28 {
			break
		}
	}
	return ticks
}

func (s scale) evenTicks(most float64) (ticks []plot.Tick) {
	step := math.Pow10(int(math.Floor(math.Log10((s.top - s.low) / most))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (s.top-s.low)/step > most {
			step *= factor
		}
	}
	for i := math.Ceil(s.low / step); i*step <= s.top && len(ticks) < 20; i++ {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(i*step, 'g', 14, 64), 64)
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(rounded+0, 'g', -1, 64)})
	}
	return ticks
}

type frame struct{}

func (frame) Plot(c draw.Canvas, _ *plot.Plot) {
	c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.5}, []vg.Point{{X: c.Min.X, Y: c.Max.Y}, c.Max, {X: c.Max.X, Y: c.Min.Y}})
}
