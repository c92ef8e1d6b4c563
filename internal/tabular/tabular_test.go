package tabular

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"csplua/core/value"
)

func encoded(t Table) (text string) {
	for _, record := range t.Records() {
		text += string(value.Encode(record))
	}
	return text
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const want = `{"k":4,"α":4.083}{"k":5,"α":-9.5}`
	for _, text := range []string{
		"k,α\n4,4.083\n5,-9.5\n", "k\tα\n4\t4.083\n5\t-9.5", "k;α\n4;4,083\n;\n5;−9,5\n\n", "sep=;\nk;α\n4;4,083\n5;-9,5",
		"Thresholds, run 2, final\n\nk, α\n4, 4.083\n5, -9.5", "Thresholds,\nk,α\n4,4.083\n,\n5,-9.5", "k,α,\n4,4.083,\n5,-9.5,\n",
		"# my notes on \"it\n# k α\n  4   4.083\n\n\n 5\t-9.5 # odd\n", "My title\nk α\n4 4,083\n5 -9,5", "\"k\",\"α\"\n\"4\",\"4,083\"\n5,\"-9,5\"",
	} {
		if table, err := Parse(text, "f", Options{}); err != nil || encoded(table) != want {
			t.Errorf("%q: %s, %v", text, encoded(table), err)
		}
	}
}

func TestDoubtIsAnError(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n1,2\n3\n4,5":     "f:3: expected 2 columns",
		"a,b,c\n1,2\n3,4":      "f:2: expected 3 columns",
		"a\tb\n1,234\t2":       `f:2: "1,234" may have`,
		"a;b\n1,5;2\n1.5;3":    `f:3: "1.5" does not have`,
		"x\n1,5\n2,5":          "f:2: this may be one column",
		"a,a\n1,2":             "f:1: the column",
		"a,b\n\xe9,1":          "f:2: this is not UTF-8",
		"a,b\n1,2\n1,\"x\n2,3": "f:3: a quote is not closed",
	} {
		if _, err := Parse(text, "f", Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}

func TestStrayTextIsReported(t *testing.T) {
	var lines []int
	table, err := Parse("k,u\n#N/A,1\n4,about 2\n5,3", "f", Options{Warn: func(line int, _ string) { lines = append(lines, line) }})
	if err != nil || len(table.Rows) != 3 || len(lines) != 1 || lines[0] != 3 {
		t.Errorf("%s, warnings at %v, %v", encoded(table), lines, err)
	}
}

func TestRoundTripAndFormulas(t *testing.T) {
	table := Table{[]string{"=name", "x y"}, [][]any{
		{"=1+1", -1.5}, {"a, \"b\"\nc", math.NaN()}, {"#1", math.Inf(-1)}, {"'-2", nil}, {"007", []float64{1, 2}}, {" ε ", true}, {"18446744073709551615", 1e-300},
	}}
	for _, format := range []string{"csv", "tsv", "gnuplot"} {
		var out strings.Builder
		if err := table.Write(&out, format); err != nil {
			t.Fatal(err)
		}
		if back, err := Parse(out.String(), "f", Options{}); err != nil || encoded(back) != encoded(table) {
			t.Errorf("%s: %s, %v", out.String(), encoded(back), err)
		}
		if format == "csv" && !strings.HasPrefix(out.String(), "'=name,x y\n'=1+1,-1.5\n") {
			t.Errorf("unguarded: %s", out.String())
		}
	}
	var out strings.Builder
	if err := table.Write(&out, "json"); err != nil || !json.Valid([]byte(out.String())) {
		t.Errorf("%s, %v", out.String(), err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("t\n# a b\n1;\"2\"\n3;4,5")
	f.Fuzz(func(t *testing.T, text string) {
		table, err := Parse(text, "f", Options{})
		for i := 0; err == nil && i < len(table.Rows); i++ {
			if len(table.Rows[i]) != len(table.Columns) {
				t.Errorf("row %d is ragged", i)
			}
		}
	})
}
