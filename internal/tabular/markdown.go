package tabular

import (
	"context"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

const (
	// markdownSpecials could start emphasis, code, a link, HTML, an entity, a formula or a new cell.
	markdownSpecials = "\\`*_~[]<>&$|"
	leastRule        = len("---")
)

// Markdown is the table in GitHub's form, with the columns of numbers aligned to the right.
func (t Table) Markdown(ctx context.Context, style Style) (string, error) {
	if err := style.check(t); err != nil || len(t.Columns) == 0 {
		return "", err
	}
	p := &pace{ctx: ctx}
	columns := make([][]string, len(t.Columns))
	for j := range until(p, columns) {
		columns[j] = t.markdownColumn(p, j, style)
	}
	var out strings.Builder
	for i := 0; i < headingLines+len(t.Rows) && ctx.Err() == nil; i++ {
		out.WriteString("| " + strings.Join(across(columns, i), " | ") + " |\n")
	}
	return out.String(), ctx.Err()
}

// markdownColumn has the heading, the rule and the cells of column j.
func (t Table) markdownColumn(p *pace, j int, style Style) []string {
	cells := []string{style.heading(t.Columns[j], escapeMarkdown)}
	var count census
	for _, row := range until(p, t.Rows) {
		text, isNumber := style.cellText(row[j], t.Columns[j])
		cells = append(cells, escapeMarkdown(text))
		count.add(text, isNumber)
	}
	pad, ruleEnd := runewidth.FillRight, "-"
	if count.isNumeric() {
		pad, ruleEnd = runewidth.FillLeft, ":"
	}
	width := padAll(p, cells, leastRule, pad)
	return slices.Insert(cells, 1, strings.Repeat("-", width-1)+ruleEnd)
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, r := range text {
		if strings.ContainsRune(markdownSpecials, r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}
