package plot

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

// A panel fits a terminal of 80 columns:
//
//	y label  title
//	      1 │ the screen
//	        └──┬───────┬──
//	           0       1
//	            x label
//	         ● legend
const (
	yLabelWidth  = 10
	screenIndent = yLabelWidth + 2 // a blank and the axis come between
	xLabelIndent = 44              // near the middle of the screen
)

// Text draws the panels one below the other, with ANSI colours on request.
// Their size is fixed: the figure's Columns, Width and Height play no part.
func (f Figure) Text(coloured bool) (string, error) {
	return f.TextContext(context.Background(), coloured)
}

// TextContext is Text, and stops when its context ends.
func (f Figure) TextContext(ctx context.Context, coloured bool) (string, error) {
	var out strings.Builder
	for i, p := range f.Panels {
		if err := p.writeText(ctx, &out, coloured); err != nil {
			return "", fmt.Errorf("%s%w", f.panelPrefix(i), err)
		}
	}
	return out.String(), nil
}

func (p Panel) writeText(ctx context.Context, out *strings.Builder, coloured bool) error {
	v, err := p.view(ctx)
	if err != nil {
		return err
	}
	x, y := v.x, v.y
	var legend [][]Series
	if p.Legend != NoLegend {
		legend = p.legend()
	}
	markLines := !coloured && len(legend) > 1 // without colour, markers tell lines apart
	var s screen
	for _, g := range v.maps {
		v.shadeScreen(&s, g)
	}
	for _, curve := range v.curves {
		s.draw(curve.Series, x, y, markLines && curve.tag == "")
	}
	for _, curve := range v.curves {
		if curve.tag != "" {
			s.writeTag(curve)
		}
	}

	fmt.Fprintf(out, "%s  %s\n", runewidth.FillLeft(plainText(p.Y.Label), yLabelWidth), plainText(p.Title))
	for row, label := range y.rowLabels() {
		fmt.Fprintf(out, "%s │%s\n", runewidth.FillLeft(label, yLabelWidth), s.rowText(row, coloured))
	}

	rule, numbers := x.horizontalAxis()
	writeIndented(out, screenIndent-1, "└"+rule)
	writeIndented(out, 0, numbers)
	writeIndented(out, xLabelIndent, plainText(p.X.Label))
	if v.hasMap {
		writeIndented(out, screenIndent, v.colourKey(coloured))
	}

	for _, entry := range legend {
		first := entry[0]
		sample := cell{char: first.marker(), colour: first.Colour}
		writeIndented(out, screenIndent, sample.text(coloured)+" "+plainText(first.Label))
	}
	return nil
}

func writeIndented(out *strings.Builder, indent int, line string) {
	out.WriteString(strings.Repeat(" ", indent) + line + "\n")
}

// rowLabels has the label of each tick of a vertical axis, in the row of the screen that holds its value.
func (s scale) rowLabels() (labels [screenRows]string) {
	for _, tick := range s.ticks() {
		if tick.Label != "" {
			labels[rowAt(s.fraction(tick.Value))] = plainText(tick.Label)
		}
	}
	return labels
}

// horizontalAxis returns the rule with its ticks, and the whole line below it, with a
// label centred under each. A tick whose label would touch the one before is left out.
func (s scale) horizontalAxis() (rule, numbers string) {
	line := slices.Repeat([]rune{'─'}, screenColumns)
	for _, tick := range s.ticks() {
		label := plainText(tick.Label)
		column := columnAt(s.fraction(tick.Value))
		start := screenIndent + column - len(label)/2
		if label == "" || start <= runewidth.StringWidth(numbers) {
			continue
		}
		line[column] = '┬'
		numbers = runewidth.FillRight(numbers, start) + label
	}
	return string(line), numbers
}
