package scaling

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"csplua/internal/warn"
)

// candidate is a meeting of a group of curves, with the window in which the resamples look for it.
type candidate struct {
	meeting
	group  int
	window window
}

// candidatesOf lists the clear crossings of each group in turn. A group that has none gets its likeliest, whose place
// may be NaN. That is an error for the first group, which has all the curves.
func candidatesOf(groups [][]curve) (candidates []candidate, err error) {
	for i, group := range groups {
		t := newTrend(group)
		windows := t.clearWindows()
		if windows == nil {
			windows = []window{t.whole()}
		}
		for _, w := range windows {
			x := t.mainZero(w)
			candidates = append(candidates, candidate{t.describe(w, x, x), i, w})
		}
		if i == 0 && math.IsNaN(candidates[0].place) {
			return nil, errNoCrossing(t)
		}
	}
	return candidates, nil
}

func errNoCrossing(t trend) error {
	const message = "the curves do not cross within the range of x that all sizes share"
	if len(t.lobes()) > 1 {
		return errors.New(message + ", except where they differ by only a few errors")
	}
	return errors.New(message)
}

// meetAgain finds each candidate among the groups of a resample.
func meetAgain(groups [][]curve, candidates []candidate) []meeting {
	trends := make([]trend, len(groups))
	for i, group := range groups {
		trends[i] = newTrend(group)
	}
	meetings := make([]meeting, len(candidates))
	for i, c := range candidates {
		t := trends[c.group]
		meetings[i] = t.describe(c.window, t.mainZero(c.window), c.place)
	}
	return meetings
}

// crossingOf gives candidate i its errors. Curves that merely coincide cross somewhere in most resamples too, so a
// crossing is trusted only if the areas on both sides stand out of the noise.
func crossingOf(group []curve, m meeting, resamples [][]meeting, i int) Crossing {
	const leastErrors = 2
	place := spreadOf(resamples, func(again []meeting) float64 { return again[i].place })
	height := spreadOf(resamples, func(again []meeting) float64 { return again[i].height })
	before := spreadOf(resamples, func(again []meeting) float64 { return again[i].areaBefore })
	after := spreadOf(resamples, func(again []meeting) float64 { return again[i].areaAfter })
	isClear := func(area float64, s spread) bool { return math.Abs(area) > leastErrors*s.deviation }
	found := !math.IsNaN(m.place)
	return Crossing{
		Smallest: group[0].points[0].Size,
		Largest:  group[len(group)-1].points[0].Size,
		Found:    found,
		Reliable: found && place.reliable && isClear(m.areaBefore, before) && isClear(m.areaAfter, after),
		X:        Estimate{m.place, place.deviation},
		Y:        Estimate{m.height, height.deviation},
	}
}

// gather sorts the candidates into a result, and warns of whatever puts it in doubt.
func gather(ctx context.Context, groups [][]curve, candidates []candidate, resamples [][]meeting) Crossings {
	byGroup := make([][]Crossing, len(groups))
	for i, c := range candidates {
		byGroup[c.group] = append(byGroup[c.group], crossingOf(groups[c.group], c.meeting, resamples, i))
	}
	r := Crossings{All: byGroup[0][0], Each: byGroup[0]}
	r.Reason = doubtOfCrossing(ctx, groups[0], r.Each)
	r.All.Reliable = r.Reason == ""

	distance := func(c Crossing) float64 { return math.Abs(c.X.Value - r.All.X.Value) }
	for _, ofPair := range byGroup[1:] {
		pair := slices.MinFunc(ofPair, func(a, b Crossing) int { return cmp.Compare(distance(a), distance(b)) })
		pair.Reliable = pair.Reliable && len(ofPair) == 1
		r.Pairs = append(r.Pairs, pair)
		if len(ofPair) > 1 && len(r.Each) == 1 {
			warn.Printf(ctx, "the sizes %g and %g cross %d times, at x = %s; narrow x to the crossing that is meant",
				pair.Smallest, pair.Largest, len(ofPair), placesOf(ofPair))
		}
	}
	r.Drifting = warnOfDrift(ctx, groups[0], r)
	return r
}

// doubtOfCrossing returns why the crossings of all curves give no reliable x_c, or "".
func doubtOfCrossing(ctx context.Context, curves []curve, each []Crossing) string {
	switch {
	case len(each) > 1:
		return doubt(ctx, "the curves cross %d times, at x = %s; narrow x to the crossing that is meant",
			len(each), placesOf(each))
	case !each[0].Reliable:
		return doubt(ctx, "the crossing at x = %s may be noise; add samples, or take sizes further apart",
			placesOf(each))
	case slices.ContainsFunc(curves, func(c curve) bool { return !c.converged }):
		return doubt(ctx, stoppedShort)
	}
	return ""
}
