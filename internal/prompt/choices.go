package prompt

import (
	"slices"
	"strings"

	"csplua/internal/declare"
	"csplua/internal/lazy"
)

var (
	// openString captures an option, a quote that is not closed, and the text after it.
	openString = lazy.Regexp(`(\w+)\s*=\s*(["'])([^"'\n]*)$`)
	// closedString matches a string with both of its quotes.
	closedString = lazy.Regexp(`"(\\.|[^"\\])*"|'(\\.|[^'\\])*'`)
	// openValue captures an option, and the word that starts its value.
	openValue = lazy.Regexp(`(\w+)\s*=\s*(\w*)$`)
	// choice captures one of the strings of a LuaLS type such as "sat"|"xor".
	choice = lazy.Regexp(`"([^"]*)"`)
)

// choicesAfter lists the values that fit, if the text ends in the value of an option that has a few.
// Within a string, they include the closing quote.
func choicesAfter(library *declare.Library, typed string) (word string, values []string) {
	if match := stringValue(typed); match != nil {
		luaType := typeOfOption(library, strings.TrimSuffix(typed, match[0]), match[1])
		return match[3], startingWith(match[3], stringsOf(luaType, "", match[2]))
	}
	match := openValue().FindStringSubmatch(typed)
	if match == nil || strings.HasSuffix(typed, "=") { // a tab right after the sign may have been pasted
		return "", nil
	}
	luaType := typeOfOption(library, strings.TrimSuffix(typed, match[0]), match[1])
	values = stringsOf(luaType, `"`, `"`)
	if slices.Contains(strings.Split(luaType, "|"), "boolean") {
		values = append(values, "false", "true")
	}
	return match[2], startingWith(match[2], values)
}

// stringValue is the match of openString, unless its quote closes a string, as in print("k = ", k.
func stringValue(typed string) []string {
	lastLine := typed[strings.LastIndex(typed, "\n")+1:]
	if !strings.ContainsAny(closedString().ReplaceAllString(lastLine, ""), `"'`) {
		return nil
	}
	return openString().FindStringSubmatch(typed)
}

// typeOfOption is the LuaLS type of an option of the table that the text ends in, or "".
func typeOfOption(library *declare.Library, typed, name string) string {
	for _, option := range openOptions(library, typed) {
		if option.Name == name {
			return option.LuaType
		}
	}
	return ""
}

// stringsOf lists the strings that a type names, each between two marks.
func stringsOf(luaType, opening, closing string) []string {
	var values []string
	for _, match := range choice().FindAllStringSubmatch(luaType, -1) {
		values = append(values, opening+match[1]+closing)
	}
	return values
}

// startingWith keeps the candidates that a word could grow into, in order and once each.
func startingWith(word string, candidates []string) []string {
	candidates = slices.DeleteFunc(candidates, func(name string) bool { return !strings.HasPrefix(name, word) })
	slices.Sort(candidates)
	return slices.Compact(candidates)
}
