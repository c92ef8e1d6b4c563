package plot

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"math"
	"strings"
	"testing"
)

func awkward() Figure {
	return Figure{Width: 10, Height: 7, Panels: []Panel{{
		Title: "<b> & 50% α_{d}", X: Axis{Label: "τ", Log: true}, Y: Axis{Label: "u_{0}", Log: true},
		Series: []Series{
			{Mark: LinesAndPoints, Label: "ε = 0", X: []float64{1, 10, 100, 1000}, Y: []float64{0.1, math.NaN(), 0.001, 0}, YErr: []float64{0.2, 1, 0.001, 0}},
			{Mark: Region, Colour: Grey, X: []float64{1, 10, 10}, Y: []float64{0, 0, 0.01}},
			{Mark: HorizontalRule, Y: []float64{0.01}},
		},
	}}}
}

func TestZerosGapsAndMarkupInEveryFormat(t *testing.T) {
	files := map[string][]byte{}
	for _, format := range []string{"png", "svg", "pdf"} {
		var err error
		if files[format], err = awkward().Render(format); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := png.Decode(bytes.NewReader(files["png"])); err != nil || !bytes.HasPrefix(files["pdf"], []byte("%PDF")) {
		t.Errorf("png: %v; pdf: %.8q", err, files["pdf"])
	}
	text := ""
	for decoder := xml.NewDecoder(bytes.NewReader(files["svg"])); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text += string(data)
		}
	}
	if !strings.Contains(text, "<b> & 50% α") || bytes.Contains(files["svg"], []byte("NaN")) {
		t.Errorf("svg text: %q", text)
	}
	if screen, err := awkward().Text(false); err != nil || !strings.Contains(screen, "▽") || !strings.Contains(screen, "● ε = 0") {
		t.Errorf("%s%v", screen, err)
	}
}

func TestDegenerateData(t *testing.T) {
	for _, y := range [][]float64{{0, 0}, {1e-300, 1e300}, {5, 5}, {1, 1 + 1e-15}, {-1, -2}} {
		for _, log := range []bool{false, true} {
			f := Figure{Width: 8, Height: 6, Panels: []Panel{{Y: Axis{Log: log}, Series: []Series{{X: []float64{1, 1}, Y: y}}}}}
			_, fileErr := f.Render("svg")
			if _, err := f.Text(true); (err != nil || fileErr != nil) && y[1] != 1e300 {
				t.Errorf("%v: %v, %v", y, fileErr, err)
			}
		}
	}
	if _, err := (Figure{Width: 8, Height: 6, Panels: []Panel{{}}}).Render("svg"); err == nil {
		t.Error("an empty panel was drawn")
	}
}
