package plot

import (
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// Lengths in points.
const (
	tickGap = 8 // the least room between two labels of an axis
	// minorGap is the least mean step between ticks. Those at 9 and 10 are then two line widths apart.
	minorGap = 2.5
)

type orientation bool

const (
	horizontal orientation = true
	vertical   orientation = false
)

// placedTick is a tick of a file.
type placedTick struct {
	at    vg.Length // from the low end of the axis
	text  string    // empty for a minor tick
	label box
}

func (t placedTick) length() vg.Length {
	if t.text == "" {
		return tickLength / 2
	}
	return tickLength
}

// extent is the room that the label takes along an axis.
func (t placedTick) extent(along orientation) vg.Length {
	if along == horizontal {
		return t.label.width
	}
	return t.label.size
}

// fitTicks returns ticks whose labels, as measured, stay apart on an axis of some length. It
// tries coarser round ticks first, and then labels only every second one, every third, and so on.
func (s scale) fitTicks(along orientation, length vg.Length) []placedTick {
	var coarsest []placedTick
	for _, ticks := range s.tickChoices() {
		placed := s.place(ticks, length)
		if coarsest != nil && len(labelled(placed)) < 2 {
			continue
		}
		if standApart(placed, along) {
			return placed
		}
		coarsest = placed
	}
	for every := 2; ; every++ {
		thinned := thin(coarsest, every)
		if standApart(thinned, along) { // one label always does
			return thinned
		}
	}
}

// tickChoices lists round ticks, from the most labels to the fewest.
func (s scale) tickChoices() [][]roundTick {
	first := s.ticks()
	if s.spansDecades() {
		powers := slices.Clone(first)
		for i, tick := range powers {
			if !strings.HasPrefix(tick.Label, "10^") {
				powers[i].Label = ""
			}
		}
		choices := [][]roundTick{first, powers}
		for steps := maxDecadeLabels - 1; steps >= 2; steps-- {
			choices = append(choices, s.logTicks(powerStep(s.decades(), float64(steps))))
		}
		return choices
	}
	var choices [][]roundTick
	for steps := mostSteps; steps >= 2; steps-- {
		choices = append(choices, s.evenTicks(float64(steps)))
	}
	return choices
}

// place leaves out the minor ticks if they could not be told apart.
func (s scale) place(ticks []roundTick, length vg.Length) []placedTick {
	placed := make([]placedTick, len(ticks))
	for i, tick := range ticks {
		text := powerOfTen(tick.Label)
		placed[i] = placedTick{
			at:    length * vg.Length(s.fraction(tick.Value)),
			text:  text,
			label: typeset(text, smallFont),
		}
	}
	if length < minorGap*vg.Length(len(placed)) {
		return labelled(placed)
	}
	return placed
}

// powerOfTen writes 2e-05 as 2·10^{-5}, and 1e+06 as 10^{6}.
func powerOfTen(number string) string {
	digits, exponent, found := strings.Cut(number, "e")
	if !found {
		return number
	}
	power, _ := strconv.Atoi(exponent)
	factor := digits + "·"
	if strings.TrimPrefix(digits, "-") == "1" {
		factor = strings.TrimSuffix(digits, "1")
	}
	return factor + "10^{" + strconv.Itoa(power) + "}"
}

func labelled(ticks []placedTick) []placedTick {
	return slices.DeleteFunc(slices.Clone(ticks), func(t placedTick) bool { return t.text == "" })
}

// standApart reports whether each label differs from the next, and keeps clear of it.
func standApart(ticks []placedTick, along orientation) bool {
	ticks = labelled(ticks)
	for i := 1; i < len(ticks); i++ {
		a, b := ticks[i-1], ticks[i]
		if a.text == b.text || b.at-a.at < (a.extent(along)+b.extent(along))/2+tickGap {
			return false
		}
	}
	return true
}

// thin keeps the first label, and one in every few after it.
func thin(ticks []placedTick, every int) []placedTick {
	thinned := slices.Clone(ticks)
	count := 0
	for i, tick := range ticks {
		if tick.text == "" {
			continue
		}
		if count%every != 0 {
			thinned[i] = placedTick{at: tick.at}
		}
		count++
	}
	return thinned
}
