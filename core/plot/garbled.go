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
	if breaksFormula(label) {
		return `a line break, \n, between dollar signs`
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

// price matches the start of an amount of dollars.
var price = lazy.Regexp(`\$(\d)`)

// breaksFormula reports whether a line break would lie within a formula if it were still the command \n….
func breaksFormula(label string) bool {
	asTyped := strings.ReplaceAll(label, "\n", "\n"+`\n`)
	opening := strings.Index(asTyped, "$") + 1
	asTyped = asTyped[:opening] + price().ReplaceAllString(asTyped[opening:], "$1") // a price closes no formula
	return slices.ContainsFunc(formulas(asTyped), func(formula string) bool { return strings.Contains(formula, "\n") })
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

var texWord = lazy.Regexp(`([_^]\{?(?:\w+,)*)?([A-Za-z]+)`)

// bareCommand is the first word of a formula that names a command. Unless it names a Greek letter,
// one in a script is taken for a word, as in x_{max}, and one of two letters for a product.
func bareCommand(formula string) string {
	for _, match := range texWord().FindAllStringSubmatch(formula, -1) {
		inScript, name := match[1] != "", match[2]
		symbol, isSymbol := texSymbols()[name]
		_, isFont := texFonts[name]
		_, isAccent := texAccents[name]
		isCommand := isSymbol || isFont || isAccent || name == "sqrt" || slices.Contains(texFunctions, name)
		isProduct := len(name) <= 2 && name != "ln"
		if unicode.Is(unicode.Greek, symbol) || (isCommand && !inScript && !isProduct) {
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
