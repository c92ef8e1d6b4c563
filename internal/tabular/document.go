package tabular

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"csplua/internal/lazy"
)

// Style is how a table for a document, in LaTeX or Markdown, is written.
type Style struct {
	Digits   int               // the significant digits of numbers
	Headings map[string]string // markup that replaces the names of some columns, and is not escaped
	Warn     func(message string)
}

// check refuses a heading that would go unused, as its name is likely to be misspelt.
// It warns of a control character, which is what Lua's quotes make of the start of \alpha, \beta, \nu or \tau.
func (s Style) check(t Table) error {
	for _, name := range slices.Sorted(maps.Keys(s.Headings)) {
		if len(t.Columns) > 0 && !slices.Contains(t.Columns, name) {
			return fmt.Errorf("headings has %q, but the columns are %s", name, strings.Join(t.Columns, ", "))
		}
		if strings.ContainsFunc(s.Headings[name], unicode.IsControl) {
			s.warn("the heading of %q has a control character: %q; a backslash in quotes starts an escape, "+
				`so write markup as [[$\alpha$]]`, name, s.Headings[name])
		}
	}
	return nil
}

func (s Style) warn(format string, args ...any) {
	if s.Warn != nil {
		s.Warn(fmt.Sprintf(format, args...))
	}
}

func (s Style) heading(name string, escape func(string) string) string {
	if markup, given := s.Headings[name]; given {
		return markup
	}
	return escape(flatten(name))
}

// The parts of a number as Concise writes it. A name such as 007 or 12e3 has another form.
const (
	decimalForm  = `(0|[1-9]\d*)(\.\d+)?`
	exponentForm = `(e[-+]\d{2,3})?`
	plainForm    = `(-?` + decimalForm + exponentForm + `|NaN|-?Infinity)`
	joinedForm   = `-?` + decimalForm + `\(` + decimalForm + `\)` + exponentForm
)

// conciseText matches all that Concise writes.
var conciseText = lazy.Regexp(`^(` + joinedForm + `|` + plainForm + `(` + plusMinus + plainForm + `)?)$`)

// cellText is a value on one line, not yet escaped. Text in the form of Concise counts as a number.
func (s Style) cellText(v any, column string) (text string, isNumber bool) {
	switch v := v.(type) {
	case measurement:
		return string(v), true
	case float64:
		if v == 0 {
			return "0", true // and not −0
		}
		return briefNumber(v, digitsOf(column, s.Digits)), true
	case string:
		return flatten(v), conciseText().MatchString(v)
	}
	return flatten(Brief(v, digitsOf(column, s.Digits))), false
}

// census counts the cells of a column that are not empty.
type census struct{ numbers, texts int }

func (c *census) add(text string, isNumber bool) {
	switch {
	case isNumber:
		c.numbers++
	case text != "":
		c.texts++
	}
}

// isNumeric reports whether the column is aligned as one of numbers.
func (c *census) isNumeric() bool { return c.numbers > 0 && c.numbers >= c.texts }

// flatten puts a blank for each line break or other control character, which would end a row.
func flatten(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, text)
}

// padAll makes cells equally wide, so that the source of a document is legible too. It returns their width.
func padAll(p *pace, cells []string, least int, pad func(string, int) string) int {
	width := least
	for _, cell := range until(p, cells) {
		width = max(width, runewidth.StringWidth(cell))
	}
	for i, cell := range until(p, cells) {
		cells[i] = pad(cell, width)
	}
	return width
}

// across picks line i of each column.
func across(columns [][]string, i int) []string {
	cells := make([]string, len(columns))
	for j, column := range columns {
		cells[j] = column[i]
	}
	return cells
}
