package tabular

import (
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"csplua/core/value"
	"csplua/internal/expect"
)

var thresholds = Table{
	Columns: []string{"k", "α_d", "note"},
	Rows: [][]any{
		{-4.0, measurement("-9.4636(5)"), "50% | <b>*"},
		{10.0, 1.5e-7, "a--b\né"},
		{nil, "none", nil},
	},
}

func TestLaTeX(t *testing.T) {
	const want = `
\begin{tabular}{r r@{}l l}
\hline
$k$  & \multicolumn{2}{c}{$\alpha$\_d} & note                                          \\
\hline
$-4$ & $-9$&$.4636(5)$                 & 50\% \textbar{} \textless{}b\textgreater{}{*} \\
$10$ & $1$&$.5{}\times10^{-7}$         & a-{}-b \'{e}                                  \\
     & \multicolumn{2}{c}{none}        &                                               \\
\hline
\end{tabular}
`
	style := Style{Digits: 7, Headings: map[string]string{"k": "$k$"}}
	if got := "\n" + expect.Must(thresholds.LaTeX(t.Context(), style)); got != want {
		t.Errorf("got%swant%s", got, want)
	}
}

func TestMarkdown(t *testing.T) {
	const want = `
| *k* |       α\_d | note           |
| --: | ---------: | -------------- |
|  -4 | -9.4636(5) | 50% \| \<b\>\* |
|  10 |    1.5e-07 | a--b é         |
|     |       none |                |
`
	style := Style{Digits: 7, Headings: map[string]string{"k": "*k*"}}
	if got := "\n" + expect.Must(thresholds.Markdown(t.Context(), style)); got != want {
		t.Errorf("got%swant%s", got, want)
	}
}

func TestACharacterThatLaTeXLacksIsReported(t *testing.T) {
	var warning string
	style := Style{Warn: func(message string) { warning = message }}
	text := expect.Must(Table{Columns: []string{"a中"}}.LaTeX(t.Context(), style))
	if !strings.Contains(text, "a{[U+4E2D]}") || !strings.Contains(warning, "中") {
		t.Errorf("got the warning %q for\n%s", warning, text)
	}
}

// everyCharacter has rows that start with each character up to the end of Greek, and each that has markup,
// beside numbers of every form.
func everyCharacter() Table {
	characters := slices.Concat(slices.Sorted(maps.Keys(latexText)), slices.Sorted(maps.Keys(latexMath)))
	for r := range rune(0x400) {
		characters = append(characters, r)
	}
	characters = append(characters, []rune("ệếỆḻ")...)
	numbers := []any{
		-1.0, 0.5, 1e-7, -2.5e300, math.NaN(), math.Inf(-1), nil, true, []float64{1, -2}, "\\end{tabular}\xff",
		measurement("12(3)"), measurement("1.2(3)e-07"), measurement("1 ± NaN"), measurement("1e-07 ± 1e-30"),
	}
	table := Table{Columns: []string{"[a]_%", "x^2"}}
	for i, r := range characters {
		table.Rows = append(table.Rows, []any{string(r) + string(r) + "x\u0301", numbers[i%len(numbers)]})
	}
	return table
}

func TestLaTeXCompiles(t *testing.T) {
	expect.Slow(t)
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
	whole := everyCharacter()
	tables := []Table{thresholds, {}, {Columns: []string{"no rows"}}}
	for rows := range slices.Chunk(whole.Rows, 40) {
		tables = append(tables, Table{Columns: whole.Columns, Rows: rows})
	}
	document := `\documentclass{article}\begin{document}`
	for _, table := range tables {
		document += expect.Must(table.LaTeX(t.Context(), Style{Digits: 7})) + "\n"
	}
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "t.tex"), []byte(document+`\end{document}`), 0o666); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex")
	command.Dir = folder
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	log := string(expect.Must(os.ReadFile(filepath.Join(folder, "t.log"))))
	if strings.Contains(log, "Missing character") || strings.Contains(log, "Warning") {
		t.Error(log)
	}
}

func TestCellsOfLaTeX(t *testing.T) {
	for _, c := range []struct {
		cell any
		want string
	}{
		{value.Row("a\n\nb", 1), `\{a  b = 1\}`},
		{"한が≮ą", "{[U+D55C]}{[U+304C]}{[U+226E]}{[U+0105]}"},
		{"йệȘị", `{[U+0439]}\d{\^{e}}\textcommabelow{S}\d{i}`},
		{"ǘ", `{\sbox0{\"{u}}\ooalign{\hidewidth\raise\dimexpr\ht0-1ex\hbox{\'{}}\hidewidth\cr\box0}}`},
		{"-0.5", "$-0$&$.5$"},
		{"1e-07", `$1$&${}\times10^{-7}$`},
		{"-1 ± NaN", `$-1$&${}\pm \mathrm{NaN}$`},
		{"007", "007"},
		{"12e345", "12e345"},
		{"1(2)e+99999999999999999999", "1(2)e+99999999999999999999"},
	} {
		table := Table{Columns: []string{""}, Rows: [][]any{{c.cell}}}
		lines := strings.Split(expect.Must(table.LaTeX(t.Context(), Style{Digits: 7})), "\n")
		if got := strings.TrimSpace(strings.TrimSuffix(lines[4], `\\`)); got != c.want {
			t.Errorf("%q becomes %s, want %s", c.cell, got, c.want)
		}
	}
}

func TestAColumnIsAlignedAsMostOfItsCellsAre(t *testing.T) {
	table := Table{
		Columns: []string{"a", "b"},
		Rows:    [][]any{{"one", nil}, {"-0.5", 0.5}, {"two", nil}, {"ten", "none"}},
	}
	latex := expect.Must(table.LaTeX(t.Context(), Style{Digits: 7}))
	if !strings.Contains(latex, "{l r@{}l}") || !strings.Contains(latex, "\n$-0.5$ & $0$&$.5$") {
		t.Error(latex)
	}
	markdown := expect.Must(table.Markdown(t.Context(), Style{Digits: 7}))
	if !strings.Contains(markdown, "- | ---: |") {
		t.Error(markdown)
	}
}
