package plot

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"csplua/internal/lazy"
)

// garbling names the sign that a label's TeX was written in quotes, or is empty. There \alpha
// starts with a bell and \nu with a line break, and Lua reads \sigma as sigma.
func garbling(label string) string {
	for _, r := range label {
		if unicode.IsControl(r) && r != '\n' {
			return "the control character " + withEscapes(string(r))
		}
	}
	// With \n after it, a line break counts as a command, and so makes a formula of what encloses it.
	for _, formula := range formulas(strings.ReplaceAll(label, "\n", "\n"+`\n`)) {
		if strings.Contains(formula, "\n") {
			return `a line break, \n, between dollar signs`
		}
	}
	if strings.Contains(label, `\`) {
		return "" // its backslashes have come through
	}
	for _, formula := range formulas(label) {
		if name := bareCommand(formula); name != "" {
			return name + " without a backslash"
		}
	}
	return ""
}

// formulas lists the TeX of a label.
func formulas(label string) (all []string) {
	for {
		start, end, found := findMath(label)
		if !found {
			return all
		}
		all = append(all, label[start+1:end])
		label = label[end+1:]
	}
}

var texWord = lazy.Regexp(`([_^]\{)?([A-Za-z]+)`)

// bareCommand is the first word of a formula that names a command. Unless it names a Greek letter,
// one that opens a script is taken for a word, as in x_{max}, and one of two letters for a product.
func bareCommand(formula string) string {
	for _, match := range texWord().FindAllStringSubmatch(formula, -1) {
		opensScript, name := match[1] != "", match[2]
		symbol, isSymbol := texSymbols()[name]
		_, isFont := texFonts[name]
		_, isAccent := texAccents[name]
		isCommand := isSymbol || isFont || isAccent || name == "sqrt" || slices.Contains(texFunctions, name)
		isProduct := len(name) <= 2 && name != "ln"
		if unicode.Is(unicode.Greek, symbol) || (isCommand && !opensScript && !isProduct) {
			return name
		}
	}
	return ""
}

// withEscapes writes the control characters of a label as they are typed in quotes.
func withEscapes(label string) string {
	var out strings.Builder
	for _, r := range label {
		if unicode.IsControl(r) {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
