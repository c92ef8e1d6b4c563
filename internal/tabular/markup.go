package tabular

import (
	"strings"

	"csplua/internal/lazy"
)

var (
	latexOpening = lazy.Regexp(`^\s*\\begin\{(tabular|longtable)`)
	// markdownRule is the line below the names. Its cells are longer than the dash of a missing value.
	markdownRule = lazy.Regexp(`^\s*\|?(\s*[-:]{3,}\s*\|)+(\s*[-:]{3,})?\s*$`)
)

// warnOfMarkup reports a table for a document, whose rules and commands would pass for cells.
// It goes by the text, since a file of any ending may hold any format.
func (p *parser) warnOfMarkup(text string) {
	const advice = "this is a %s table, whose markup is read as data; to read rows back, write CSV or JSON"
	number := 0
	for line := range strings.Lines(text) {
		number++
		switch {
		case number > sampledRecords:
			return
		case strings.Contains(line, `\begin`) && latexOpening().MatchString(line):
			p.warn(number, advice, "LaTeX")
			return
		case strings.Contains(line, "--") && markdownRule().MatchString(line):
			p.warn(number, advice, "Markdown")
			return
		}
	}
}
