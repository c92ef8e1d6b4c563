package plot

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"csplua/internal/expect"
)

// wantWarning requires one warning with some text, or none if that is empty.
func wantWarning(t *testing.T, warnings []string, want string) {
	t.Helper()
	if len(warnings) != min(len(want), 1) || !strings.Contains(strings.Join(warnings, ""), want) {
		t.Errorf("got the warnings %q, want %q", warnings, want)
	}
}

func plainPanel() Panel { return Panel{Series: []Series{{X: []float64{1, 2}, Y: []float64{1, 2}}}} }

func TestTeXInQuotesWarns(t *testing.T) {
	for label, want := range map[string]string{
		"$\alpha_{\rm d}$":   `"$\alpha_{\rm d}$" has the control character \a; write TeX in [[…]]`,
		"$\beta$":            `character \b`,
		"$\frac12$":          `character \f`,
		"$langle q\rangle$":  `character \r`,
		"\tau":               `character \t`,
		"$\varphi$":          `character \v`,
		"$\nu$":              "line break",
		"$5 at $x \ne 1$":    "line break",
		"$sigma^2$":          "sigma without a backslash",
		"$x_{mu}$":           "mu without",
		"$1/sqrt{N}$":        "sqrt without",
		"$ln N$":             "ln without",
		"cost $5\nor $6":     "",
		"$x_{i,max}$":        "",
		"$E_min$":            "",
		"two\nlines":         "",
		"$a$\n$b$":           "",
		"sigma at $x_{max}$": "",
		"$ne^{-x}$":          "",
		`$\rm sum$`:          "",
	} {
		for _, place := range []func(*Panel) *string{
			func(p *Panel) *string { return &p.Title },
			func(p *Panel) *string { return &p.X.Label },
			func(p *Panel) *string { return &p.Y.Label },
			func(p *Panel) *string { return &p.Z.Label },
			func(p *Panel) *string { return &p.Series[0].Label },
		} {
			panel := plainPanel()
			*place(&panel) = label
			wantWarning(t, figureOf(panel).TextWarnings(), want)
		}
		wantWarning(t, titled(label).Warnings(), want)
	}
}

func TestContoursWithoutALineSayWhy(t *testing.T) {
	nodes := []float64{0, 1, 2}
	slope := func(levels ...float64) Series {
		s := sampled(Contours, nodes, nodes, func(x, _ float64) float64 { return x - 2 })
		s.Levels = levels
		return s
	}
	flat := sampled(Contours, nodes, nodes, func(_, _ float64) float64 { return 0 })
	holed := slope(-1.5)
	holed.Z[1] = math.NaN()
	named := slope(9)
	named.Label = "k = 4"
	for want, c := range map[string]struct {
		panel  Panel
		series Series
	}{
		"": {series: slope(-1.5, -1, 0)},

		"form no grid":                  {series: Series{Mark: Contours, X: nodes, Y: []float64{5, 3, 4}, Z: nodes}},
		"at -2, 9: z goes from -2 to 0": {series: slope(-2, -1, 9)},
		`contour of "k = 4" at 9`:       {series: named},
		"z is 0 everywhere":             {series: flat},
		"beside missing nodes":          {series: holed},
		"outside xrange":                {Panel{X: Axis{Range: []float64{1, 2}}}, slope(-1.5)},
		"logz needs positive":           {Panel{Z: Axis{Log: true}}, slope()},
		"there are no levels":           {series: slope([]float64{}...)},
	} {
		c.panel.Series = []Series{c.series}
		wantWarning(t, figureOf(c.panel).TextWarnings(), want)
		wantWarning(t, figureOf(c.panel).Warnings(), want)
	}
}

// Small whole values put many levels exactly on nodes.
func TestContoursWarnJustWhenNothingIsTraced(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	nodes := []float64{0, 1, 2}
	for range 500 {
		s := sampled(Contours, nodes, nodes, func(_, _ float64) float64 { return float64(random.IntN(4)) })
		s.Z[random.IntN(len(s.Z))] = math.NaN()
		s.Levels = []float64{float64(random.IntN(8)) / 2}
		line := contourOf(Panel{}, s, s.Levels[0])
		traced := false
		for i := 1; i < len(line.X); i++ {
			traced = traced || math.Hypot(line.X[i]-line.X[i-1], line.Y[i]-line.Y[i-1]) > 0
		}
		if absences := (Panel{}).absentContours(s); traced != (absences == nil) {
			t.Fatalf("%v at %v has the line %v, %v and the warnings %q", s.Z, s.Levels, line.X, line.Y, absences)
		}
	}
}

func TestErrorsNameThePanelAndTheOption(t *testing.T) {
	one := []float64{1}
	for want, panel := range map[string]Panel{
		"panel 2: xrange must be two increasing numbers; got [2 1]": {X: Axis{Range: []float64{2, 1}}},
		"panel 2: yrange must be two increasing numbers, positive":  {Y: Axis{Log: true, Range: []float64{0, 1}}},
		"panel 2: zrange must":          {Z: Axis{Range: one}},
		"panel 2: yrange must":          {Y: Axis{Range: []float64{0, math.Inf(1)}}},
		"panel 2: the values of x span": {X: Axis{Range: []float64{-1e308, 1e308}}},
	} {
		panel.Series = []Series{{Mark: HeatMap, X: one, Y: one, Z: one}}
		figure := figureOf(plainPanel(), panel, plainPanel())
		_, fileErr := figure.Render("svg")
		_, textErr := figure.Text(false)
		for _, err := range []error{fileErr, textErr} {
			if err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}

func TestLabelsThatAreTooLongWarn(t *testing.T) {
	digits := func(count int) string { return strings.Repeat("0", count) } // of 0.216 cm each, in 10 by 7 cm
	for _, c := range []struct {
		panel Panel
		want  string
	}{
		{Panel{Title: digits(44), X: Axis{Label: digits(35)}, Y: Axis{Label: digits(25)}}, ""},
		{Panel{Title: digits(47)}, "panel 2: the title is too long"},
		{Panel{X: Axis{Label: digits(47)}}, "the xlabel is too long for its panel; shorten it, or raise the width"},
		{Panel{Y: Axis{Label: digits(33)}}, "the ylabel is too long for its panel; shorten it, or raise the height"},
		{Panel{Z: Axis{Label: digits(33)}}, "the zlabel"},
		{Panel{Title: digits(47), Series: []Series{{Label: "a title may pass over its legend"}}}, ""},
	} {
		one := []float64{1}
		c.panel.Series = append(c.panel.Series, Series{Mark: HeatMap, X: one, Y: one, Z: one})
		figure := figureOf(plainPanel(), c.panel)
		wantWarning(t, figure.Warnings(), c.want)
		wantWarning(t, figure.TextWarnings(), "")
	}
}

func TestLongLogAxesHaveRoundPowersAndDistinctTicks(t *testing.T) {
	round := []float64{1, 2, 5, 10, 20, 50, 100, 200, 500}
	for _, reach := range []float64{2, 3.9, 6, 11, 27, 70, 160, 300} {
		s := expect.Must(Axis{Log: true, Range: []float64{math.Pow(10, -reach), math.Pow(10, reach)}}.
			settle("x", axisData{}))
		for _, length := range []vg.Length{70, 130, 260, 1000} {
			ticks := s.fitTicks(horizontal, length)
			for i := 1; i < len(ticks); i++ {
				if gap := ticks[i].at - ticks[i-1].at; gap < 2*frameWidth {
					t.Fatalf("ticks are %v apart, for ±%v decades in %v", gap, reach, length)
				}
			}
			labels := labelled(ticks)
			for i := 1; i < len(labels); i++ {
				step := math.Round(2 * reach * float64((labels[i].at-labels[i-1].at)/length))
				outerTwoOfThree := len(labels) == 2 && slices.Contains(round, step/2) // better than a single label
				if !slices.Contains(round, step) && !outerTwoOfThree {
					t.Errorf("%s follows %s, for ±%v decades in %v", labels[i].text, labels[i-1].text, reach, length)
				}
			}
		}
	}
}
