package bindings

import (
	"strings"
	"testing"
)

func TestPlotsGiveAllTheirWarnings(t *testing.T) {
	t.Chdir(t.TempDir())
	const options = `x = {1, 2, 1, 2}, y = {1, 1, 2, 2}, z = {1, 2, 3, 4}, levels = {9}, xlabel = "$\alpha_{\rm d}$",
  ylabel = "$P_{\rm sat}$", title = "$\langle q\rangle$", label = "$\sigma$"`
	for _, file := range []string{"", `, file = "a.svg"`} {
		out := mustRun(t, "csp.plot.contours{"+options+file+"}")
		if strings.Count(out, "write TeX in [[…]]") != 4 || !strings.Contains(out, "at 9: z goes from 1 to 4") {
			t.Errorf("with %q it prints\n%s", file, out)
		}
	}
}

func TestTheTerminalSpellsAnUprightSubscript(t *testing.T) {
	t.Chdir(t.TempDir())
	out := mustRun(t, `csp.plot.points{data = {{k = 4, alpha_d = 9}}, x = "k", y = "alpha_d", by = "alpha_d"}`)
	if !strings.Contains(out, " α_d  \n") || !strings.Contains(out, "● α_d = 9\n") {
		t.Errorf("it prints\n%s", out)
	}
}
