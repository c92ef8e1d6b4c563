package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

const (
	textColumns = 66
	textRows    = 18
	braille     = 0x2800
)

var (
	markers      = []rune("●■▲○□×◆")
	ansiColours  = []int{34, 31, 32, 35, 33, 36, 39}
	plainScripts = func(label string) string {
		return script.ReplaceAllStringFunc(printable(label), func(s string) string { return s[:1] + s[2:len(s)-1] })
	}
)

// screen is a grid of characters, each of which holds 2 × 4 Braille dots or one marker.
type screen struct {
	cells   [textRows][textColumns]rune
	colours [textRows][textColumns]int
}

// put draws at fractions of the width and height: a marker, or a dot if that is 0.
func (s *screen) put(x, y float64, marker rune, colour int) {
	if !(x >= 0 && x <= 1 && y >= 0 && y <= 1) {
		return
	}
	across, down := int(x*(2*textColumns-1)+0.5), int((1-y)*(4*textRows-1)+0.5)
	cell := &s.cells[down/4][across/2]
	if marker == 0 {
		if *cell != 0 && *cell&^0xff != braille {
			return
		}
		marker = *cell | braille | [2][4]rune{{1, 2, 4, 64}, {8, 16, 32, 128}}[across%2][down%4]
	}
	*cell, s.colours[down/4][across/2] = marker, colour
}

func (s *screen) stroke(x0, y0, x1, y1 float64, colour int) {
	steps := min(math.Ceil(200*math.Hypot(x1-x0, y1-y0))+1, 5000)
	for i := 0.0; i <= steps; i++ {
		s.put(x0+(x1-x0)*i/steps, y0+(y1-y0)*i/steps, 0, colour)
	}
}

func (s *screen) draw(series Series, x, y scale, marked bool) {
	for i := range series.X {
		if !series.finite(i) {
			continue
		}
		px, py := x.fraction(series.X[i]), y.fraction(series.Y[i])
		if series.Mark != Points && i > 0 && series.finite(i-1) {
			s.stroke(x.fraction(series.X[i-1]), y.fraction(series.Y[i-1]), px, py, series.Colour)
		}
		if series.YErr != nil {
			s.stroke(px, y.fraction(series.Y[i]-series.YErr[i]), px, y.fraction(series.Y[i]+series.YErr[i]), series.Colour)
		}
		if y.place(series.Y[i]) != series.Y[i] {
			s.put(px, py, '▽', series.Colour)
		} else if series.hasPoints() || len(series.X) == 1 || (marked && i%(len(series.X)/6+1) == 0) {
			s.put(px, py, series.marker(), series.Colour)
		}
	}
}

func (s Series) marker() rune {
	if s.Colour < 0 {
		return '·'
	}
	return markers[s.Colour%len(markers)]
}

// Text draws the panels one below the other, with ANSI colours on request.
func (f Figure) Text(coloured bool) (string, error) {
	paint := func(r rune, colour int) string {
		if !coloured || colour < 0 || r == ' ' {
			return string(r)
		}
		return fmt.Sprintf("\x1b[%dm%c\x1b[0m", ansiColours[colour%len(ansiColours)], r)
	}
	var out strings.Builder
	for _, p := range f.Panels {
		x, y, err := p.scales()
		if err != nil {
			return "", err
		}
		var s screen
		for _, series := range p.Series {
			s.draw(series.spanning(x, y), x, y, !coloured && len(p.legend()) > 1) // without colour, markers tell lines apart
		}
		var labels [textRows]string
		for _, tick := range y.ticks() {
			if tick.Label != "" {
				labels[int((1-y.fraction(tick.Value))*(4*textRows-1)+0.5)/4] = plainScripts(tick.Label)
			}
		}
		fmt.Fprintf(&out, "%s  %s\n", runewidth.FillLeft(plainScripts(p.Y.Label), 10), plainScripts(p.Title))
		for row, cells := range s.cells {
			line := runewidth.FillLeft(labels[row], 10) + " │"
			for column, cell := range cells {
				line += paint(max(cell, ' '), s.colours[row][column])
			}
			out.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		out.WriteString(x.textAxis(p.X.Label))
		for _, entry := range p.legend() {
			fmt.Fprintf(&out, "%12s%s %s\n", "", paint(entry[0].marker(), entry[0].Colour), plainScripts(entry[0].Label))
		}
	}
	return out.String(), nil
}

func (s scale) textAxis(label string) string {
	rule, numbers := slices.Repeat([]rune{'─'}, textColumns), ""
	for _, tick := range s.ticks() {
		column, text := int(s.fraction(tick.Value)*(2*textColumns-1)+0.5)/2, plainScripts(tick.Label)
		if start := 12 + column - len(text)/2; text != "" && start > runewidth.StringWidth(numbers) {
			rule[column], numbers = '┬', runewidth.FillRight(numbers, start)+text
		}
	}
	return fmt.Sprintf("%11s└%s\n%s\n%44s%s\n", "", string(rule), numbers, "", plainScripts(label))
}
