package plot

import (
	"fmt"
	"math"
	"strconv"
)

// For ticks at powers of ten.
const (
	minLogDecades   = 0.7 // a shorter log axis may hold no power of ten, and gets even ticks
	fewDecades      = 2   // a shorter one has labels at 2 and 5 times each power too
	maxDecadeLabels = 8   // a longer one labels only some powers, and has ticks at powers alone
	maxMinorSteps   = 5   // from one such label to the next
)

// For evenly spaced ticks.
const (
	mostSteps       = 7     // between the ends of the axis, if the labels are short
	fewestSteps     = 3     // however long they are
	maxLabelLetters = 28    // in all the labels together; more would run into each other
	maxEvenTicks    = 20    // ends the count where a step is too small to change a float64
	endSlack        = 1e-10 // as a share of the axis
	labelDigits     = 14    // hides the rounding of i·step, as in 3 × 0.1 = 0.30000000000000004
)

// roundTick is a mark on an axis. One without a label is a minor one.
type roundTick struct {
	Value float64
	Label string
}

// ticks are at round values: gonum's own may be uneven, and a short log axis may get none.
func (s scale) ticks() []roundTick {
	if s.spansDecades() {
		return s.logTicks(powerStep(s.decades(), maxDecadeLabels))
	}
	var ticks []roundTick
	for steps := mostSteps; steps >= fewestSteps; steps-- {
		ticks = s.evenTicks(float64(steps))
		if labelLetters(ticks) <= maxLabelLetters {
			break
		}
	}
	return ticks
}

func (s scale) decades() float64   { return logRatio(s.high, s.low) / math.Ln10 }
func (s scale) spansDecades() bool { return s.log && s.decades() > minLogDecades }

// powerStep is a round number of decades, and at least one.
func powerStep(decades, maxSteps float64) int { return max(int(roundStep(decades, maxSteps)), 1) }

// logTicks are at digit·10^power, on an axis that spans some decades. The multiples of labelEvery get labels.
func (s scale) logTicks(labelEvery int) []roundTick {
	tickEvery := powerStep(float64(labelEvery), maxMinorSteps)
	lastDigit := 9
	if labelEvery != 1 {
		lastDigit = 1
	}

	var ticks []roundTick
	firstPower := int(math.Floor(log10(s.low)))
	lastPower := int(math.Ceil(log10(s.high)))
	for power := firstPower; power <= lastPower; power++ {
		for digit := 1; digit <= lastDigit; digit++ {
			tick := roundTick{Value: float64(digit) * math.Pow10(power)}
			if power%tickEvery != 0 || !s.holds(tick.Value) {
				continue
			}
			switch {
			case digit == 1 && power%labelEvery == 0:
				tick.Label = fmt.Sprintf("10^{%d}", power)
			case s.decades() < fewDecades && (digit == 2 || digit == 5):
				tick.Label = fmt.Sprintf("%d·10^{%d}", digit, power)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// evenTicks are at the multiples of a round step, of which the axis spans at most maxSteps.
func (s scale) evenTicks(maxSteps float64) []roundTick {
	step := roundStep(s.high-s.low, maxSteps)
	if s.whole {
		step = max(step, 1)
	}
	var ticks []roundTick
	for i := range maxEvenTicks {
		v := (math.Floor(s.low/step) + float64(i)) * step
		if s.holds(v) {
			ticks = append(ticks, roundTick{Value: v, Label: tickLabel(v)})
		}
	}
	return ticks
}

// holds reports whether a value is on the axis, or misses an end only by rounding.
func (s scale) holds(v float64) bool {
	return !s.floors(v) && math.Abs(s.fraction(v)-0.5) <= 0.5+endSlack
}

// roundStep is the least step of the form 1, 2 or 5 times a power of ten with span / step ≤ maxSteps.
func roundStep(span, maxSteps float64) float64 {
	power := int(math.Floor(log10(span / maxSteps)))
	step := math.Pow10(power)
	for _, factor := range []float64{2, 2.5, 2} { // from 1 to 2, 5 and 10
		if span/step > maxSteps {
			step *= factor
		}
	}
	return step
}

func tickLabel(v float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', labelDigits, 64), 64)
	if rounded == 0 {
		return "0" // never "-0"
	}
	return strconv.FormatFloat(rounded, 'g', -1, 64)
}

func labelLetters(ticks []roundTick) int {
	letters := 0
	for _, tick := range ticks {
		letters += len(tick.Label)
	}
	return letters
}
