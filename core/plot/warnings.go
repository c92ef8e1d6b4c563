package plot

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
)

// warnings is a list without repeats.
type warnings []string

func (w *warnings) note(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	if !slices.Contains(*w, warning) {
		*w = append(*w, warning)
	}
}

// TextWarnings lists what neither [Figure.Text] nor a file would show as it was meant: TeX
// whose backslashes were taken for escapes, and contours that have no line.
func (f Figure) TextWarnings() []string {
	var w warnings
	for i, p := range f.Panels {
		for _, label := range p.labels() {
			if sign := garbling(label); sign != "" {
				w.note(`the label "%s" has %s; write TeX in [[…]], since quotes take a backslash for an escape`,
					withEscapes(label), sign)
			}
		}
		for _, s := range p.Series {
			for _, absence := range p.absentContours(s) {
				w.note("%s%s", f.panelPrefix(i), absence)
			}
		}
	}
	return w
}

// Warnings lists what a file of the figure would not show as it was meant. To the [Figure.TextWarnings]
// it adds characters that no font has, TeX that is not understood, values that a logarithmic colour bar
// cannot place, and labels and legends that do not fit.
func (f Figure) Warnings() []string {
	w := warnings(f.TextWarnings())
	for i, p := range f.Panels {
		for _, s := range p.Series {
			if s.Mark == HeatMap && p.Z.Log && slices.ContainsFunc(s.Z, func(z float64) bool { return z <= 0 }) {
				w.note("%sthe cells with z ≤ 0 are grey, since the colour bar is logarithmic", f.panelPrefix(i))
			}
		}
		for _, label := range p.labels() {
			w.noteTypesetting(label)
		}
	}
	w.noteLayout(f)
	return w
}

// labels lists all the text of a panel but its numbers.
func (p Panel) labels() []string {
	labels := []string{p.Title, p.X.Label, p.Y.Label, p.Z.Label}
	if p.Legend != NoLegend {
		for _, entry := range p.legend() {
			labels = append(labels, entry[0].Label)
		}
	}
	return labels
}

func (w *warnings) noteTypesetting(label string) {
	nodes, faults := parseLabel(label)
	for _, fault := range faults {
		w.note(`the label "%s" %s`, withEscapes(label), fault)
	}
	for _, r := range setNodes(nodes, smallFont).missing {
		w.note(`the label "%s" has %c (%U), for which the fonts have no glyph`, withEscapes(label), r, r)
	}
}

// noteLayout finds nothing in a figure that cannot be drawn.
func (w *warnings) noteLayout(f Figure) {
	if len(f.Panels) == 0 {
		return
	}
	frames := make([]view, len(f.Panels))
	for i, panel := range f.Panels {
		frame, err := panel.frame()
		if err != nil {
			return
		}
		frames[i] = frame
	}
	sheet := f.sheet()
	for i, l := range layOutGrid(frames, sheet.places, sheet.columns) {
		if f.Panels[i].crampsLegend(l.area) {
			w.note("%sthe legend is wider than its axes; put it outside, or widen the panel", f.panelPrefix(i))
		}
		w.noteLongLabels(f.panelPrefix(i), l, sheet.places[i], sheet.rooms[i])
	}
}

func (w *warnings) noteLongLabels(prefix string, l layout, tile, room vg.Rectangle) {
	// The label of an axis is centred on it, so the nearer end of the room decides.
	centre := l.area.Min.Add(l.area.Max).Scale(0.5)
	across := 2 * min(centre.X-room.Min.X, room.Max.X-centre.X)
	up := 2 * min(centre.Y-room.Min.Y, room.Max.Y-centre.Y)
	for _, label := range []struct {
		name, side string
		excess     vg.Length
	}{
		{"title", "width", l.titleStart(tile) + l.title.width - room.Max.X},
		{"xlabel", "width", l.xLabel.width - across},
		{"ylabel", "height", l.yLabel.width - up},
		{"zlabel", "height", l.zLabel.width - up},
	} {
		if label.excess > 0 {
			w.note("%sthe %s is too long for its panel; shorten it, or raise the %s", prefix, label.name, label.side)
		}
	}
}
