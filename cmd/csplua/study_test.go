//go:build linux

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"csplua/internal/expect"
)

// leastFigure is the bytes of a PNG file below which it cannot hold a plot.
const leastFigure = 10000

// Each study runs twice. The second time it must compute nothing, and print as much from the database.
func TestStudiesAtSmokeScale(t *testing.T) {
	for _, s := range studies() {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t)
			first := d.run("study", s.name, "scale=smoke")
			d.expect(first, "---") // the rule of a table

			hasFigure := s.name != "thresholds"
			if figure := d.read("figures/" + s.name + ".png"); hasFigure && len(figure) < leastFigure {
				t.Errorf("the figure has %d bytes", len(figure))
			}

			again := d.finish(d.start("study", s.name, "scale=smoke"), 0, " 0 computed")
			if len(again) != len(first) {
				t.Errorf("first:\n%s\nfrom the database:\n%s", first, again)
			}
		})
	}
}

const longData = "../../docs/data/annealing_long.csv"

// valueWithError matches what csp.format writes.
var valueWithError = regexp.MustCompile(`\d+\.\d+\(\d\)`)

// The kept data redraw each figure without a run, and the manual has the thresholds that follow from them.
func TestTheLongRunIsRedrawnFromItsData(t *testing.T) {
	manual := string(expect.Must(os.ReadFile("../../docs/results.md")))
	data := "data=" + expect.Must(filepath.Abs(longData))
	for name, lastTitle := range map[string]string{
		"annealing_threshold": "Algorithmic thresholds",
		"annealing_bias":      "Thresholds at the best bias",
		"annealing_optimum":   "",
	} {
		d := newDesk(t)
		printed := d.run("study", name, "scale=long", data)
		if figure := d.read("figures/" + name + ".png"); len(figure) < leastFigure {
			t.Errorf("%s: the figure has %d bytes", name, len(figure))
		}
		if lastTitle == "" {
			continue
		}
		_, table, _ := strings.Cut(printed, lastTitle)
		thresholds := valueWithError.FindAllString(table, -1)
		if len(thresholds) == 0 {
			t.Errorf("%s has no thresholds:\n%s", name, printed)
		}
		for _, threshold := range thresholds {
			if !strings.Contains(manual, threshold) {
				t.Errorf("%s gives %s, which the manual lacks", name, threshold)
			}
		}
	}
}

// The C baseline has these means over 40 graphs at N = 10⁴, τ = 1000 and ε = 0.
const againstBaseline = `local _, means = csp.study.long_annealing{k = {4, 5, 6}, data = csp.args{data = ""}.data}
for _, c in ipairs{{4.8, 0.00990, 0.00010}, {9.9, 0.01301, 0.00016}, {20, 0.01964, 0.00016}} do
  local ours = csp.rows.filter(means, {alpha = c[1], eps = 0, tau = 1000})[1]
  assert(math.abs(ours.u0 - c[2]) < 3 * math.sqrt(ours.u0_err ^ 2 + c[3] ^ 2), ours.u0)
end`

func TestTheKeptDataAgreeWithTheBaseline(t *testing.T) {
	newDesk(t).run("-e", againstBaseline, "data="+expect.Must(filepath.Abs(longData)))
}
