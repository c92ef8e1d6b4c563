// Package plot draws figures, on gonum/plot for files and with Braille dots for a terminal.
//
// A [Figure] is plain data: a grid of panels, each with two axes and some series.
// [Figure.Render] makes a file of it, and [Figure.Text] a picture for a terminal. Both
// take results as they come: a value that is not finite leaves a gap, and one that
// a log axis cannot show is marked with a triangle at the axis's low end.
//
// The files:
//
//   - figure.go has the description, and shapes.go makes series for it from
//     functions, bands and samples.
//   - scale.go settles the ends of each axis, ticks.go its ticks, and style.go the
//     look of each series. Files and the terminal share these.
//   - view.go gets a panel ready, with the grids of grid.go for heat.go and contour.go.
//   - label.go reads a label, and tex.go its formulas. text.go sets it in the fonts of fonts.go.
//   - render.go lays out a file, and axes.go a panel with the ticks of fitticks.go. series.go
//     draws the data, legend.go and innerlegend.go the legends, and pdf.go is the canvas of a PDF file.
//   - terminal.go lays out a panel as text, around the grid of dots of screen.go.
//   - warnings.go lists what would not show as it was meant, with the help of garbled.go and nocontour.go.
package plot

import (
	"errors"
	"fmt"

	"csplua/internal/numeric"
)

// Mark is a way to draw a series.
type Mark int

// The marks.
const (
	Lines          Mark = iota // from each point to the next
	Points                     // a marker at each point
	LinesAndPoints             // both
	Region                     // the polygon of the points, filled
	HorizontalRule             // at Y[0], across the panel
	VerticalRule               // at X[0]
	HeatMap                    // a cell around each point of a rectangular grid, coloured by Z, under all other series
	Contours                   // the lines on which Z, given on a rectangular grid, has each of the Levels
)

// Series is one curve. A value that is not finite leaves a gap.
type Series struct {
	Mark       Mark
	Label      string    // series of one label share an entry of the legend
	X, Y       []float64 // of equal length, except in a rule
	XErr, YErr []float64 // nil, or one for each point: the bar reaches this far on either side
	Colour     int       // an index into the palette; Grey for none
	Dash       int       // 0 is solid, 1 dashed, 2 dotted and 3 dash-dotted
	Z          []float64 // of a heat map or contours: one for each point
	Levels     []float64 // of contours; nil for round values

	fault error // why Band or Histogram could not make it
}

// Grey is the colour of guides and backgrounds.
const Grey = -1

// Axis describes one direction of a panel. In text, _{…} and ^{…} lower and raise, and $…$ is TeX.
type Axis struct {
	Label string
	Log   bool
	Range []float64 // the two ends, or nil to fit the data
}

// Panel is one pair of axes. Later series are drawn over earlier ones.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Z      Axis // the colour bar of heat maps; its Log spaces contours too
	Legend Legend
}

// Figure is a grid of panels, filled row by row.
type Figure struct {
	Panels        []Panel
	Columns       int     // of the grid; 0 means 1
	Width, Height float64 // of each panel, in centimetres
}

// panelPrefix starts a message about panel i, unless that is the only one.
func (f Figure) panelPrefix(i int) string {
	if len(f.Panels) == 1 {
		return ""
	}
	return fmt.Sprintf("panel %d: ", i+1)
}

// check reports why the series cannot be drawn.
func (s Series) check() error {
	isRule := s.Mark == HorizontalRule || s.Mark == VerticalRule
	switch {
	case s.fault != nil:
		return s.fault
	case s.Dash < 0:
		return fmt.Errorf("its Dash is %d, and must not be negative", s.Dash)
	case isRule:
		return s.checkRule()
	case len(s.Y) != len(s.X):
		return fmt.Errorf("it has %d values of X and %d of Y", len(s.X), len(s.Y))
	case s.onGrid() && len(s.Z) != len(s.X):
		return fmt.Errorf("it has %d points and %d values of Z", len(s.X), len(s.Z))
	case s.XErr != nil && len(s.XErr) != len(s.X):
		return fmt.Errorf("it has %d points and %d values of XErr", len(s.X), len(s.XErr))
	case s.YErr != nil && len(s.YErr) != len(s.X):
		return fmt.Errorf("it has %d points and %d values of YErr", len(s.X), len(s.YErr))
	}
	return nil
}

func (s Series) checkRule() error {
	switch {
	case s.XErr != nil || s.YErr != nil:
		return errors.New("a rule takes no error bars")
	case s.Mark == HorizontalRule && len(s.Y) == 0:
		return errors.New("a horizontal rule needs a value of Y")
	case s.Mark == VerticalRule && len(s.X) == 0:
		return errors.New("a vertical rule needs a value of X")
	}
	return nil
}

// finite reports whether point i can be drawn.
func (s Series) finite(i int) bool { return numeric.Finite(s.X[i]) && numeric.Finite(s.Y[i]) }

func (s Series) onGrid() bool    { return s.Mark == HeatMap || s.Mark == Contours }
func (s Series) hasLine() bool   { return s.Mark != Points && s.Mark != Region }
func (s Series) hasPoints() bool { return s.Mark == Points || s.Mark == LinesAndPoints }

// add appends a point.
func (s *Series) add(x, y float64) {
	s.X = append(s.X, x)
	s.Y = append(s.Y, y)
}

// spanning turns a rule into a line across the panel, and leaves any other series as it is.
func (s Series) spanning(x, y scale) Series {
	switch s.Mark {
	case HorizontalRule:
		s.Mark = Lines
		s.X = []float64{x.low, x.high}
		s.Y = []float64{s.Y[0], s.Y[0]}
	case VerticalRule:
		s.Mark = Lines
		s.X = []float64{s.X[0], s.X[0]}
		s.Y = []float64{y.low, y.high}
	}
	return s
}

// legend groups the labelled series by label, in the order in which the labels first appear.
func (p Panel) legend() [][]Series {
	var entries [][]Series
	entryOf := map[string]int{}
	for _, s := range p.Series {
		if s.Label == "" || s.Mark == HeatMap {
			continue
		}
		i, seen := entryOf[s.Label]
		if !seen {
			i = len(entries)
			entryOf[s.Label] = i
			entries = append(entries, nil)
		}
		entries[i] = append(entries[i], s)
	}
	return entries
}
