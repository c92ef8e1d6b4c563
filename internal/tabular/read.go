package tabular

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"csplua/internal/textio"
)

// Options settle what Parse cannot tell from the text. The zero value detects everything.
type Options struct {
	Separator string // one character; " " stands for any run of blanks
	Decimal   string // "." or ","
	Header    *bool
	Windows   bool // the text is in code page 1252, not UTF-8
	// Warn hears of text in a column of numbers.
	Warn func(line int, message string)
}

// record is one non-empty row of the file.
type record struct {
	line    int
	cells   []string
	comment bool
}

var separatorHint = regexp.MustCompile(`^"?sep=(.)"?\n`)

// Parse reads a table from the decoded text of a file, which errors call by name.
func Parse(text, name string, o Options) (Table, error) {
	t, line, err := parse(text, o)
	if err != nil {
		return t, fmt.Errorf("%s:%d: %w", name, line, err)
	}
	return t, nil
}

func parse(text string, o Options) (t Table, line int, err error) {
	if o.Windows {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a meaning
	}
	text = strings.TrimRight(text, "\x1a")
	for i, l := range strings.Split(text, "\n") {
		if !utf8.ValidString(l) || strings.Contains(l, "\x00") {
			return t, i + 1, errors.New(`this is not UTF-8 text; for a Windows or Latin-1 file give encoding = "cp1252"`)
		}
	}
	if hint := separatorHint.FindStringSubmatch(text); hint != nil {
		o.Separator, text = hint[1], text[len(hint[0])-1:]
	}
	if o.Separator == "" {
		o.Separator = detectSeparator(text)
	}
	all, line, err := split(text, o.Separator, -1)
	if err != nil {
		return t, line, err
	}
	header, body, line, err := findHeader(all, o)
	if err != nil {
		return t, line, err
	}
	for j, name := range header.cells {
		name = unguard(name)
		if name == "" {
			name = fmt.Sprint("c", j+1)
		}
		if slices.Contains(t.Columns, name) {
			return t, header.line, fmt.Errorf("the column %q appears twice", name)
		}
		t.Columns = append(t.Columns, name)
	}
	t.Rows, line, err = convert(body, len(t.Columns), o)
	if err == nil && o.Warn != nil {
		t.warnOfStrays(body, o.Warn)
	}
	// A separator at the end of every line makes no column.
	for j := len(t.Columns) - 1; j > 0 && header.cells[j] == "" && !slices.ContainsFunc(t.Rows, func(row []any) bool { return row[j] != nil }); j-- {
		t.Columns = t.Columns[:j]
		for i := range t.Rows {
			t.Rows[i] = t.Rows[i][:j]
		}
	}
	return t, line, err
}

var (
	commentMark = regexp.MustCompile(`^\s*(#+|%+|//)\s*`)
	word        = regexp.MustCompile(`"((?:[^"]|"")*)"|[^\s\x{a0}]+`)
)

// split cuts the text into at most limit records (all if negative), dropping the empty ones.
func split(text, separator string, limit int) (records []record, line int, err error) {
	for line = 1; text != "" && len(records) != limit; {
		end := recordEnd(text)
		r, source := record{line: line}, text[:end]
		line, text = line+strings.Count(source, "\n")+1, text[min(end+1, len(text)):]
		if mark := commentMark.FindString(source); mark != "" && !textio.StartsWithSpreadsheetError(source) {
			r.comment, source = true, source[len(mark):]
		}
		if r.cells, err = splitRecord(source, separator); err != nil && !r.comment {
			return records, r.line, err
		}
		if strings.Join(r.cells, "") != "" {
			records = append(records, r)
		}
	}
	return records, 0, nil
}

// recordEnd finds the first line break that is outside a quoted cell.
func recordEnd(text string) int {
	firstLine, _, _ := strings.Cut(text, "\n")
	quoted, comment := false, commentMark.MatchString(firstLine)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\n' && !quoted:
			return i
		case c != '"' || comment:
		case quoted:
			quoted = false
		default:
			quoted = i == 0 || strings.IndexByte(",;|\t \"", text[i-1]) >= 0
		}
	}
	return len(text)
}

func splitRecord(source, separator string) (cells []string, err error) {
	switch {
	case separator == " ":
		for _, match := range word.FindAllStringSubmatch(source, -1) {
			if strings.HasPrefix(match[0], "#") {
				break // a comment at the end of the line
			} else if strings.HasPrefix(match[0], `"`) {
				match[0] = strings.ReplaceAll(match[1], `""`, `"`)
			}
			cells = append(cells, match[0])
		}
		return cells, nil
	case strings.Contains(source, `"`):
		reader := csv.NewReader(strings.NewReader(strings.TrimRight(source, " ")))
		reader.Comma, _ = utf8.DecodeRuneInString(separator)
		reader.TrimLeadingSpace, reader.LazyQuotes = separator != "\t", strings.Count(source, `"`)%2 == 0 || !strings.Contains(source, "\n")
		if cells, err = reader.Read(); err != nil && err != io.EOF {
			return nil, errors.New("a quote is not closed")
		}
	default:
		cells = strings.Split(source, separator)
	}
	for i, cell := range cells {
		if !strings.Contains(source, `"`+strings.ReplaceAll(cell, `"`, `""`)+`"`) {
			cells[i] = strings.TrimSpace(cell)
		}
	}
	return cells, nil
}

// usualWidth is the commonest number of cells outside comments, the later winning a tie, and how often it occurs.
func usualWidth(records []record) (width, count int) {
	counts := map[int]int{}
	for _, r := range records {
		if !r.comment {
			if counts[len(r.cells)]++; counts[len(r.cells)] >= count {
				width, count = len(r.cells), counts[len(r.cells)]
			}
		}
	}
	return width, count
}

// detectSeparator picks the separator that gives the most even rows, and among those the most numbers.
func detectSeparator(text string) string {
	best, bestScore := "\t", 0.0
	for _, separator := range []string{"\t", ";", ",", "|", " "} {
		records, _, _ := split(text, separator, 500) // the records before an error still count
		width, count := usualWidth(records)
		numbers := 0
		for _, r := range records {
			if !r.comment && len(r.cells) == width {
				numbers += countNumbers(r.cells)
			}
		}
		// Blanks also occur inside cells, so they separate only where numbers come out.
		if width < 2 || (separator == " " && numbers == 0) {
			continue
		}
		if score := float64(count) * (1 + 0.9*float64(numbers)/float64(count*width)); score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

// findHeader skips the titles and comments, and finds the names of the columns.
func findHeader(all []record, o Options) (header record, body []record, line int, err error) {
	width, _ := usualWidth(all)
	body = slices.DeleteFunc(slices.Clone(all), func(r record) bool { return r.comment })
	titles := 0
	for len(body) > 1 && isTitle(body[0], body[1], width, o.Separator) {
		body, titles = body[1:], titles+1
	}
	if len(body) == 0 {
		return header, nil, 0, nil
	}
	first := body[0]
	named := countNumbers(first.cells) == 0
	for j := 0; len(body) > 1 && j < min(len(first.cells), len(body[1].cells)); j++ {
		named = named || (isText(first.cells[j]) && isNumber(body[1].cells[j]))
	}
	if o.Header != nil {
		named = *o.Header
	}
	if named {
		return first, body[1:], 0, nil
	}
	if titles > 0 && o.Separator == "," && width == 2 && o.Header == nil && commaDecimal.MatchString(strings.Join(first.cells, ",")) {
		return header, nil, first.line, errors.New(`this may be one column with decimal commas or two columns; give separator = ";" or header = false`)
	}
	header = record{first.line, make([]string, width), false}
	for _, r := range all {
		if r.comment && r.line < first.line && len(r.cells) == width && countNumbers(r.cells) == 0 && o.Header == nil {
			header = r // as gnuplot users write it
		}
	}
	return header, body, 0, nil
}

func isTitle(r, next record, width int, separator string) bool {
	filled := slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" })
	nextIsText := len(next.cells) == width && !slices.ContainsFunc(next.cells, func(cell string) bool { return cell != "" && !isText(cell) })
	switch {
	case countNumbers(filled) == len(filled):
		return false
	case len(r.cells) != width:
		// A line of several names right above the numbers is a header that does not fit, not a title.
		return len(filled) == 1 || separator == " " || len(next.cells) != width || countNumbers(next.cells) < width && nextIsText
	}
	return nextIsText && width > 1 && (len(filled) == 1 || separator == " ")
}
