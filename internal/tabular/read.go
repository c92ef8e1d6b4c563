package tabular

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Options settle what Parse cannot tell from the text. The zero value detects everything.
type Options struct {
	Separator  string // one character; " " stands for any run of blanks
	Decimal    string // "." or ","
	Header     *bool  // whether the first row below any titles names the columns
	Windows    bool   // the text is in code page 1252, not UTF-8
	NoComments bool   // a line that starts with #, % or // is a row like any other

	// Warn hears of what may be lost or misread, such as text in a column of numbers.
	Warn func(line int, message string)
	// Admit hears the size of the table before it is stored, and may refuse it.
	Admit func(rows, cells int) error
}

// dosEndOfFile is Ctrl-Z, with which old programs end a text file.
const dosEndOfFile = "\x1a"

// Parse reads a table from the decoded text of a file, which errors call by name.
// Titles, comments and empty lines are skipped. A column without a name is called
// c1, c2, … by its place.
func Parse(ctx context.Context, text, name string, o Options) (Table, error) {
	p := parser{Options: o, pace: pace{ctx: ctx}}
	t, err := p.parse(text)
	if ctx.Err() != nil {
		return Table{}, ctx.Err()
	}
	if err != nil {
		return Table{}, fmt.Errorf("%s:%w", name, err)
	}
	return t, nil
}

// parser is the state of one call of Parse.
type parser struct {
	Options
	pace
	body     []record // what is no comment; titles and names are taken off its top
	comments []record
	width    int // the commonest number of cells in body
}

// errorAt makes the error for a line of the file, counted from 1. Every error of parse
// comes from here, so that with the file's name before it, it reads "name:line: …".
func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%d: %s", line, fmt.Sprintf(format, args...))
}

func (p *parser) warn(line int, format string, args ...any) {
	if p.Warn != nil && !p.ended {
		p.Warn(line, fmt.Sprintf(format, args...))
	}
}

func (p *parser) admit(line, rows, cells int) error {
	if p.Admit == nil {
		return nil
	}
	if err := p.Admit(rows, cells); err != nil {
		return errorAt(line, "%v", err)
	}
	return nil
}

func (p *parser) parse(text string) (Table, error) {
	text, err := p.toUTF8(text)
	if err != nil {
		return Table{}, err
	}
	if jsonStart().MatchString(text) {
		return p.parseJSON(text)
	}
	p.warnOfMarkup(text)
	p.Separator, text = p.findSeparator(text)
	if err := p.readRecords(text); err != nil {
		return Table{}, err
	}
	header, err := p.findHeader()
	if err != nil {
		return Table{}, err
	}
	columns, err := columnNames(header)
	if err != nil {
		return Table{}, err
	}
	p.warnOfHiddenRows(header)
	rows, err := p.convert(columns)
	if err != nil {
		return Table{}, err
	}
	t := Table{Columns: columns, Rows: rows}
	p.dropTrailingColumns(&t, header)
	return t, nil
}

// toUTF8 converts the text of Windows on request, and refuses what is not text.
func (p *parser) toUTF8(text string) (string, error) {
	if p.Windows {
		text = p.fromWindows(text)
	}
	text = strings.TrimRight(text, dosEndOfFile)
	number := 0
	for line := range strings.Lines(text) {
		number++
		if p.stopped() || !utf8.ValidString(line) || strings.Contains(line, "\x00") {
			return "", errorAt(number, `this is not UTF-8 text; for a Windows or Latin-1 file give encoding = "cp1252"`)
		}
	}
	return text, nil
}

func (p *parser) fromWindows(text string) string {
	var decoded strings.Builder
	decoded.Grow(len(text))
	for i := 0; i < len(text) && !p.stopped(); i++ {
		decoded.WriteRune(charmap.Windows1252.DecodeByte(text[i]))
	}
	return decoded.String()
}

// readRecords cuts the text twice: to learn the size of the table, and if that is admitted, to keep the cells.
func (p *parser) readRecords(text string) error {
	var widths tally
	var rows, cells int
	survey := p.newSplitter(text, p.Separator)
	for r := range survey.records {
		cells += len(r.cells)
		if !r.comment {
			widths.add(len(r.cells))
			rows++
		}
	}
	if survey.err != nil {
		return survey.err
	}
	if err := p.admit(survey.line, rows, cells); err != nil {
		return err
	}
	p.width = widths.usual
	p.body = make([]record, 0, rows)
	for r := range p.newSplitter(text, p.Separator).records {
		r.cells = slices.Clone(r.cells)
		if r.comment {
			p.comments = append(p.comments, r)
		} else {
			p.body = append(p.body, r)
		}
	}
	return nil
}

// warnOfHiddenRows reports the comments that may as well be rows. Between blanks, it is usual to set a row aside so.
func (p *parser) warnOfHiddenRows(header record) {
	if p.Separator == blanks {
		return
	}
	var first, count int
	for _, r := range until(&p.pace, p.comments) {
		if p.mayBeRow(r, header) {
			count++
			if count == 1 {
				first = r.line
			}
		}
	}
	if count > 0 {
		p.warn(first, "this line is skipped as a comment, though it has the cells of a row (%d such lines in all); "+
			"to keep them give comments = false", count)
	}
}

func (p *parser) mayBeRow(comment, header record) bool {
	if int(comment.width) != p.width || comment.line == header.line || slices.Equal(comment.cells, header.cells) {
		return false
	}
	if p.width == 1 {
		return !comment.spaced && comment.line > header.line
	}
	unnamed := allEmpty(header.cells)
	return comment.line > header.line || (unnamed && (!comment.spaced || countNumbers(comment.cells) > 0))
}

// dropTrailingColumns removes the last columns while they have neither a name nor a
// value, but never the first. A separator at the end of every line makes no column.
func (p *parser) dropTrailingColumns(t *Table, header record) {
	width := len(t.Columns)
	for width > 1 && header.cells[width-1] == "" {
		width--
	}
	for _, row := range until(&p.pace, t.Rows) {
		for j := width; j < len(row); j++ {
			if row[j] != nil {
				width = j + 1
			}
		}
	}
	t.Columns = t.Columns[:width]
	for i, row := range until(&p.pace, t.Rows) {
		t.Rows[i] = row[:width]
	}
}
