package tabular

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"
)

// LaTeX is the table as a tabular environment that needs no package.
func (t Table) LaTeX(ctx context.Context, style Style) (string, error) {
	if err := style.check(t); err != nil {
		return "", err
	}
	p := &pace{ctx: ctx}
	escaper := &latexEscaper{}
	columns := make([][]string, len(t.Columns))
	alignments := make([]string, len(t.Columns))
	for j := range until(p, columns) {
		alignments[j], columns[j] = t.latexColumn(p, j, style, escaper)
	}

	const rule = "\\hline\n"
	var out strings.Builder
	out.WriteString(`\begin{tabular}{` + cmp.Or(strings.Join(alignments, " "), "l") + "}\n" + rule)
	for i := 0; i <= len(t.Rows) && ctx.Err() == nil; i++ {
		out.WriteString(strings.Join(across(columns, i), " & ") + " \\\\\n")
		if i == 0 || i == len(t.Rows) {
			out.WriteString(rule)
		}
	}
	out.WriteString("\\end{tabular}\n")
	if escaper.unknown != 0 {
		style.warn("pdflatex has no %#U; such characters are written as their codes", escaper.unknown)
	}
	return out.String(), ctx.Err()
}

// latexCell is text, or a number that is cut behind its units.
type latexCell struct {
	head, tail string
	isNumber   bool
}

// whole undoes the cut, at which one formula ends and the next begins.
func (c latexCell) whole() string {
	if c.tail == "" {
		return c.head
	}
	return strings.TrimSuffix(c.head, "$") + strings.TrimPrefix(c.tail, "$")
}

// latexColumn returns the alignment of column j, and its heading and cells. Numbers with more than units take
// two columns without a gap, which puts their decimal points in line.
func (t Table) latexColumn(p *pace, j int, style Style, escaper *latexEscaper) (alignment string, lines []string) {
	cells := []latexCell{{head: style.heading(t.Columns[j], escaper.escape)}}
	var count census
	for _, row := range until(p, t.Rows) {
		text, isNumber := style.cellText(row[j], t.Columns[j])
		count.add(text, isNumber)
		if isNumber {
			cells = append(cells, latexNumber(text))
		} else {
			cells = append(cells, latexCell{head: escaper.escape(text)})
		}
	}

	isCut := count.isNumeric() && slices.ContainsFunc(cells, func(c latexCell) bool { return c.tail != "" })
	for _, c := range until(p, cells) {
		switch {
		case !isCut:
			lines = append(lines, c.whole())
		case c.isNumber:
			lines = append(lines, c.head+"&"+c.tail)
		default:
			lines = append(lines, `\multicolumn{2}{c}{`+c.head+"}")
		}
	}
	padAll(p, lines, 0, runewidth.FillRight)
	switch {
	case isCut:
		return "r@{}l", lines
	case count.isNumeric():
		return "r", lines
	}
	return "l", lines
}

// latexNumber sets what briefNumber or Concise wrote as mathematics, in which a hyphen is a minus sign.
func latexNumber(text string) latexCell {
	number, err, hasErr := strings.Cut(text, plusMinus)
	formula := latexFormula(number)
	if hasErr {
		formula += `{}\pm ` + latexFormula(err)
	}
	cut := strings.IndexAny(formula, ".({")
	if cut < 0 || strings.HasPrefix(formula, `\mathrm`) {
		return latexCell{head: "$" + formula + "$", isNumber: true}
	}
	return latexCell{head: "$" + formula[:cut] + "$", tail: "$" + formula[cut:] + "$", isNumber: true}
}

// latexFormula puts {} before an operator, which keeps its spacing if the formula is cut there.
func latexFormula(number string) string {
	if number == "NaN" {
		return `\mathrm{NaN}`
	}
	mantissa, exponent, hasExponent := strings.Cut(number, "e")
	if !hasExponent {
		return strings.Replace(number, "Infinity", `\infty`, 1)
	}
	power, _ := strconv.Atoi(exponent) // which drops its plus sign and its zeros
	return fmt.Sprintf(`%s{}\times10^{%d}`, mantissa, power)
}
