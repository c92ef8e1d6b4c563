package plot

import (
	"bytes"
	"fmt"
	"image/png"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"csplua/internal/expect"
)

// randomAxis has any size, and spans from a few units in the last place to hundreds of decades.
func randomAxis(random *rand.Rand) Axis {
	low := math.Pow(10, 24*random.Float64()-12)
	high := low * (1 + math.Pow(10, 17*random.Float64()-14))
	switch random.IntN(5) {
	case 0:
		return Axis{Range: []float64{-high, -low}}
	case 1:
		return Axis{Range: []float64{-low, high}}
	case 2:
		return Axis{Log: true, Range: []float64{low, low * math.Pow(10, 0.1+250*math.Pow(random.Float64(), 4))}}
	}
	return Axis{Log: random.IntN(2) == 0, Range: []float64{low, high}}
}

// inkWidth measures a label again, with gonum's widths of its pieces.
func inkWidth(label box) (width vg.Length) {
	for _, p := range label.pieces {
		width = max(width, p.offset.X+p.face.Width(p.text))
	}
	return width
}

func TestTickLabelsNeverOverlap(t *testing.T) {
	expect.Slow(t)
	random := rand.New(rand.NewPCG(5, 6))
	for range 400 {
		one := []float64{1}
		panel := Panel{X: randomAxis(random), Y: randomAxis(random), Z: randomAxis(random)}
		panel.Series = []Series{{Mark: []Mark{Lines, HeatMap}[random.IntN(2)], X: one, Y: one, Z: one}}
		side := func() vg.Length { return vg.Length(3.6*math.Pow(8, random.Float64())) * vg.Centimeter }
		tile := vg.Rectangle{Max: vg.Point{X: side(), Y: side()}}
		l := expect.Must(panel.view(t.Context())).layOut(tile, tile)

		across := labelled(l.xTicks)
		if len(across) == 0 || len(labelled(l.yTicks)) == 0 {
			t.Fatalf("an axis of %+v has no label", panel)
		}
		for i, b := range across[1:] {
			a := across[i]
			if a.at+inkWidth(a.label)/2+1 > b.at-inkWidth(b.label)/2 || a.text == b.text {
				t.Fatalf("%s and %s touch, for %+v in %v", a.text, b.text, panel.X, tile)
			}
		}
		for _, ticks := range [][]placedTick{labelled(l.yTicks), labelled(l.zTicks)} {
			for i := 1; i < len(ticks); i++ {
				a, b := ticks[i-1], ticks[i]
				if a.at+a.label.top+1 > b.at+b.label.bottom || a.text == b.text {
					t.Fatalf("%s and %s touch, for %+v in %v", a.text, b.text, panel, tile)
				}
			}
		}
	}
}

func TestPanelsLineUp(t *testing.T) {
	plain := Panel{Series: []Series{{X: []float64{1, 2}, Y: []float64{1, 2}}}}
	wordy := Panel{Title: "title", X: Axis{Label: "x"}, Y: Axis{Label: "y"}, Series: plain.Series}
	var views []view
	var tiles []vg.Rectangle
	for i, panel := range []Panel{wordy, plain, plain} {
		corner := vg.Point{X: vg.Length(i%2) * 200, Y: vg.Length(i/2) * -200}
		views = append(views, expect.Must(panel.view(t.Context())))
		tiles = append(tiles, vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: 200, Y: 200})})
	}
	layouts := layOutGrid(views, tiles, 2)
	first, beside, below := layouts[0].area, layouts[1].area, layouts[2].area
	if first.Min.Y != beside.Min.Y || first.Max.Y != beside.Max.Y || first.Min.X != below.Min.X {
		t.Errorf("the axes are at %v, %v and %v", first, beside, below)
	}
}

func TestLegendTakesTheEmptyCorner(t *testing.T) {
	area := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 200, Y: 200}}}
	// Each series visits the three other corners.
	for want, s := range map[Legend]Series{
		TopRight:    {X: []float64{0, 0, 1}, Y: []float64{1, 0, 0}},
		TopLeft:     {X: []float64{0, 1, 1}, Y: []float64{0, 0, 1}},
		BottomRight: {X: []float64{0, 0, 1}, Y: []float64{0, 1, 1}, Mark: Points},
		BottomLeft:  {X: []float64{0, 1, 1}, Y: []float64{1, 1, 0}},
	} {
		v := expect.Must(Panel{Series: []Series{s}}.view(t.Context()))
		size := vg.Point{X: 60, Y: 40}
		got := v.emptiestPlace(area, size)
		atRight, atTop := want == TopRight || want == BottomRight, want == TopRight || want == TopLeft
		if (got.Max.X > 190) != atRight || (got.Min.X < 10) == atRight || (got.Max.Y > 190) != atTop ||
			(got.Min.Y < 10) == atTop {
			t.Errorf("got the place %v, want the corner %d", got, want)
		}
	}
}

func TestLegendLeavesCornersThatAreTaken(t *testing.T) {
	area := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 200, Y: 200}}}
	arch := Series{X: []float64{0, 0, 1, 1}, Y: []float64{0, 1, 1, 0}}
	v := expect.Must(Panel{Series: []Series{arch}}.view(t.Context()))
	want := vg.Rectangle{Min: vg.Point{X: 70, Y: legendInset}, Max: vg.Point{X: 130, Y: legendInset + 40}}
	if got := v.emptiestPlace(area, want.Size()); got != want {
		t.Errorf("got the place %v, want %v, under the arch", got, want)
	}
}

func TestALegendWiderThanItsAxesWarns(t *testing.T) {
	panel := func(place Legend, label string, entries int) Panel {
		p := Panel{Legend: place}
		for i := range entries {
			p.Series = append(p.Series, Series{Label: fmt.Sprint(label, i), X: []float64{1, 2}, Y: []float64{1, 2}})
		}
		return p
	}
	long := strings.Repeat("0", 50) // 8.8 cm, where the axes have about as much for the label and its sample
	for name, c := range map[string]struct {
		panel Panel
		warns bool
	}{
		"a long label":         {panel(Inside, long, 1), true},
		"many columns":         {panel(BottomLeft, "entry", 100), true},
		"a shorter label":      {panel(Inside, long[:35], 1), false},
		"a long label outside": {panel(Outside, long, 1), false},
		"a long label, shared": {panel(Shared, long, 1), false},
		"no data":              {Panel{Legend: Inside, Series: []Series{{Label: long}}}, false},
	} {
		warnings := strings.Join(figureOf(panel(Inside, "entry", 2), c.panel).Warnings(), "; ")
		if strings.HasPrefix(warnings, "panel 2: the legend is wider") != c.warns || (warnings != "") != c.warns {
			t.Errorf("%s gives the warnings %q", name, warnings)
		}
	}
}

func TestOpenMarkersShowAroundFilledOnes(t *testing.T) {
	// The count of reddish or yellowish pixels, of which a blue disc, black axes and white paper have none.
	warmPixels := func(colours ...int) (count int) {
		var panel Panel
		for _, colour := range colours {
			panel.Series = append(panel.Series, Series{Mark: Points, Colour: colour, X: []float64{1}, Y: []float64{1}})
		}
		file := expect.Must(Figure{Panels: []Panel{panel}, Width: 2, Height: 2}.Render("png"))
		image := expect.Must(png.Decode(bytes.NewReader(file)))
		for y := range image.Bounds().Dy() {
			for x := range image.Bounds().Dx() {
				if red, green, _, _ := image.At(x, y).RGBA(); red > green {
					count++
				}
			}
		}
		return count
	}
	const disc, ring, square = 0, 3, 4
	for _, open := range []int{ring, square} {
		alone, under := warmPixels(open), warmPixels(open, disc)
		if alone == 0 || 10*under < 9*alone {
			t.Errorf("a disc leaves %d of the %d pixels of marker %d", under, alone, open)
		}
	}
}

func TestLegendsShowWhereTheyAreAskedTo(t *testing.T) {
	for place, want := range map[Legend]int{Outside: 2, Inside: 2, BottomLeft: 2, Shared: 1, NoLegend: 0} {
		panel := Panel{Legend: place, Series: []Series{{Label: "entry", X: []float64{1, 2}, Y: []float64{1, 2}}}}
		file := string(expect.Must(figureOf(panel, panel).Render("svg")))
		if got := strings.Count(file, "entry"); got != want {
			t.Errorf("the place %d shows the entry %d times, want %d", place, got, want)
		}
		addsWidth := !strings.Contains(file, `width="283.46pt"`) // 10 cm
		if addsWidth != (place == Outside || place == Shared) {
			t.Errorf("the place %d adds to the width: %t", place, addsWidth)
		}
	}
}
