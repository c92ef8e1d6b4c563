package plot

import (
	"context"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	tagFont    = 7.5
	tagPadding = 1
)

// levels are those that were chosen, or else round values inside the extent of z.
func (s Series) levels(z Axis) []float64 {
	if s.Levels != nil {
		return s.Levels
	}
	low, high, ok := extent(s.Z, z.Log)
	if !ok || low == high || math.IsInf(high-low, 0) {
		return nil
	}
	var levels []float64
	for _, tick := range (scale{log: z.Log, low: low, high: high}).tickChoices()[0] {
		if tick.Label != "" && low < tick.Value && tick.Value < high {
			levels = append(levels, tick.Value)
		}
	}
	return levels
}

// side joins a node of a grid to the next one, on its right or above it.
type side struct {
	column, row int
	upright     bool
}

// tracer follows one level through a grid, by marching squares.
type tracer struct {
	grid
	level   float64
	z       Axis
	links   map[side][]side // the one or two sides to which the line goes on from each
	crossed []side          // the keys of links, in a fixed order
}

// contour returns the lines on which z has some level, with gaps between them.
// It leaves out the squares that lack a corner.
func (g grid) contour(ctx context.Context, level float64, z Axis) (Series, error) {
	t := tracer{grid: g, level: level, z: z, links: map[side][]side{}}
	for row := range len(g.y.values) - 1 {
		if err := context.Cause(ctx); err != nil {
			return Series{}, err
		}
		for column := range len(g.x.values) - 1 {
			t.crossSquare(column, row)
		}
	}
	// Open lines are followed from an end. All that is left then are loops.
	var lines Series
	for _, ways := range []int{1, 2} {
		for _, start := range t.crossed {
			if len(t.links[start]) == ways && ctx.Err() == nil {
				t.follow(start, &lines)
			}
		}
	}
	return lines, context.Cause(ctx)
}

func (t *tracer) crossSquare(column, row int) {
	// Both go anticlockwise from the bottom left, and side i joins the corners i and i + 1.
	corners := t.corners(column, row)
	sides := [4]side{{column, row, false}, {column + 1, row, true}, {column, row + 1, false}, {column, row, true}}
	if slices.ContainsFunc(corners[:], math.IsNaN) {
		return
	}
	var cut []side
	mean := 0.0
	for i, z := range corners {
		mean += z / 4
		if (z >= t.level) != (corners[(i+1)%4] >= t.level) {
			cut = append(cut, sides[i])
		}
	}
	// In a saddle, the lines cut off the two corners that differ from the centre.
	if len(cut) == 4 && (mean >= t.level) != (corners[0] >= t.level) {
		cut = []side{cut[3], cut[0], cut[1], cut[2]}
	}
	for i, s := range cut {
		if t.links[s] == nil {
			t.crossed = append(t.crossed, s)
		}
		t.links[s] = append(t.links[s], cut[i^1])
	}
}

// follow adds the line from a side, and removes its links.
func (t *tracer) follow(at side, lines *Series) {
	lines.add(t.crossing(at))
	for len(t.links[at]) > 0 {
		next := t.links[at][0]
		back := slices.Index(t.links[next], at)
		t.links[at] = t.links[at][1:]
		t.links[next] = slices.Delete(t.links[next], back, back+1)
		at = next
		lines.add(t.crossing(at))
	}
	lines.add(math.NaN(), math.NaN())
}

// crossing interpolates along a side, in the logarithm of whatever has a log axis.
func (t *tracer) crossing(s side) (x, y float64) {
	from := t.at(s.column, s.row)
	if s.upright {
		return t.x.values[s.column], t.y.between(s.row, t.share(from, t.at(s.column, s.row+1)))
	}
	return t.x.between(s.column, t.share(from, t.at(s.column+1, s.row))), t.y.values[s.row]
}

func (t *tracer) share(from, to float64) float64 {
	return scale{log: t.z.Log && min(from, to) > 0, low: from, high: to}.fraction(t.level)
}

// tagSpots lists the points at which a contour may bear its level, from the middle of its longest line outwards.
func (s drawnSeries) tagSpots(area draw.Canvas) (spots []vg.Point) {
	var longest []vg.Point
	for _, line := range area.ClipLinesXY(s.paths(area)...) {
		if lengthOf(line) > lengthOf(longest) {
			longest = line
		}
	}
	middle := len(longest) / 2
	for step := range middle {
		for _, i := range []int{middle + step, middle - step} {
			spots = append(spots, longest[i-1].Add(longest[i]).Scale(0.5))
		}
	}
	return spots
}

// drawTags writes each level on its contour, where that is inside the axes and clear of the other levels.
func (v view) drawTags(area draw.Canvas) {
	var taken []vg.Rectangle
	for _, s := range v.curves {
		if s.tag == "" {
			continue
		}
		label := typeset(powerOfTen(s.tag), tagFont)
		reach := vg.Point{X: label.width/2 + tagPadding, Y: tagFont/2 + tagPadding}
		for _, centre := range s.tagSpots(area) {
			r := vg.Rectangle{Min: centre.Sub(reach), Max: centre.Add(reach)}
			overlaps := func(o vg.Rectangle) bool {
				return r.Min.X < o.Max.X && o.Min.X < r.Max.X && r.Min.Y < o.Max.Y && o.Min.Y < r.Max.Y
			}
			if area.Contains(r.Min) && area.Contains(r.Max) && !slices.ContainsFunc(taken, overlaps) {
				fillRectangle(area, r, color.White)
				label.drawBeside(area, r.Min.X+tagPadding, centre.Y)
				taken = append(taken, r)
				break
			}
		}
	}
}

// writeTag puts the level of a contour at the middle of its longest line on the screen.
func (s *screen) writeTag(line drawnSeries) {
	spots := line.tagSpots(draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 1}}})
	for _, at := range spots {
		start := columnAt(float64(at.X)) - len(line.tag)/2
		if start < 0 || start+len(line.tag) > screenColumns {
			continue
		}
		cells := s[rowAt(float64(at.Y))][start : start+len(line.tag)]
		if !slices.ContainsFunc(cells, cell.isMarker) {
			for i, r := range line.tag {
				cells[i] = cell{char: r, colour: Grey}
			}
			return
		}
	}
}
