package tabular

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"csplua/core/value"
)

var (
	// A leading zero marks an identifier, such as 007.
	pointDecimal = regexp.MustCompile(`^[-+]?(?i:((0|[1-9]\d*)\.?\d*|\.\d+)([ed][-+]?\d+)?|nan|inf|infinity)$`)
	commaDecimal = regexp.MustCompile(`^[-+]?\d*,\d+([eE][-+]?\d+)?$`)
	grouped      = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([,.' \x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)
	zeroPadded   = regexp.MustCompile(`^0\d+$`)
	plainSigns   = strings.NewReplacer("−", "-", "–", "-", "∞", "inf")
	noGroups     = strings.NewReplacer("'", "", " ", "", "\u00a0", "", "\u202f", "", "d", "e", "D", "e")
)

func isMissing(cell string) bool {
	return cell == "" || cell == "NA" || strings.EqualFold(cell, "n/a") || cell == "#N/A" || cell == "?"
}

func isNumber(cell string) bool {
	cell = plainSigns.Replace(cell)
	return !zeroPadded.MatchString(cell) && (pointDecimal.MatchString(cell) || commaDecimal.MatchString(cell) || grouped.MatchString(cell))
}

func isText(cell string) bool { return !isNumber(cell) && !isMissing(cell) }

func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if isNumber(cell) {
			count++
		}
	}
	return count
}

// unguard removes the apostrophe that Write puts before risky text.
func unguard(cell string) string {
	if risky.MatchString(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}

// decimalMark is the mark that a number proves, or "" if it could also group thousands.
func decimalMark(cell string) string {
	last := strings.LastIndexAny(cell, ".,")
	if last < 0 {
		return ""
	}
	mark := cell[last : last+1]
	switch {
	case strings.Count(cell, mark) > 1:
		return map[string]string{".": ",", ",": "."}[mark]
	case grouped.MatchString(cell) && len(cell)-last == 4 && strings.IndexAny(cell, ".,' \u00a0\u202f") == last:
		return ""
	}
	return mark
}

// findDecimal settles the decimal mark of a whole file.
func findDecimal(body []record, o Options) (mark string, line int, err error) {
	var doubtful string
	for _, r := range body {
		for _, cell := range r.cells {
			if !strings.ContainsAny(cell, ".,") || !isNumber(cell) {
				continue
			}
			switch proved := decimalMark(plainSigns.Replace(cell)); {
			case proved == "" && doubtful == "" && strings.Contains(cell, ","):
				doubtful, line = cell, r.line
			case proved == "":
			case o.Decimal != "" && proved != o.Decimal, mark != "" && proved != mark:
				return "", r.line, fmt.Errorf("%q does not have the decimal mark of the rest of the file", cell)
			default:
				mark = proved
			}
		}
	}
	switch {
	case o.Decimal != "":
		return o.Decimal, 0, nil
	case mark != "":
		return mark, 0, nil
	case doubtful == "":
		return ".", 0, nil
	case o.Separator == ";":
		return ",", 0, nil
	}
	return "", line, fmt.Errorf(`%q may have a decimal comma or group thousands; give decimal = "," or decimal = "."`, doubtful)
}

func convert(body []record, width int, o Options) (rows [][]any, line int, err error) {
	mark, line, err := findDecimal(body, o)
	if err != nil {
		return nil, line, err
	}
	for _, r := range body {
		if len(r.cells) < width || strings.Join(r.cells[width:], "") != "" {
			return nil, r.line, fmt.Errorf("expected %d columns, found %d", width, len(r.cells))
		}
		row := make([]any, width)
		for j := range row {
			row[j] = toValue(r.cells[j], mark)
		}
		rows = append(rows, row)
	}
	return rows, 0, nil
}

// warnOfStrays reports the first text in each column that holds mostly numbers, such as a row of units.
func (t Table) warnOfStrays(body []record, warn func(line int, message string)) {
	for j, name := range t.Columns {
		numbers, stray := 0, -1
		for i, row := range t.Rows {
			if _, isNumber := row[j].(float64); isNumber {
				numbers++
			} else if _, isText := row[j].(string); isText && stray < 0 {
				stray = i
			}
		}
		if stray >= 0 && 2*numbers >= len(t.Rows) {
			warn(body[stray].line, fmt.Sprintf("%.40q is text, in the column %q of numbers", t.Rows[stray][j], name))
		}
	}
}

func toValue(cell, mark string) any {
	switch {
	case isMissing(cell):
		return nil
	case strings.EqualFold(cell, "true"), strings.EqualFold(cell, "false"):
		return strings.EqualFold(cell, "true")
	case isNumber(cell):
		text := noGroups.Replace(plainSigns.Replace(cell))
		if mark == "," {
			text = strings.ReplaceAll(strings.ReplaceAll(text, ".", ""), ",", ".")
		}
		x, err := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
		// A whole number that a float64 would round, such as a 64-bit seed, stays text.
		if n, whole := strconv.ParseUint(text, 10, 64); err == nil && (whole != nil || n <= 1<<53) {
			return x
		}
	case cell[0] == '[' || cell[0] == '{':
		if v, err := value.Decode([]byte(cell)); err == nil {
			return v
		}
	}
	return unguard(cell)
}
