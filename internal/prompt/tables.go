package prompt

import (
	"csplua/internal/declare"
	"csplua/internal/lazy"
)

var (
	// callee captures the function in the text before the brace of an option table: "f" or "f(a, ".
	callee = lazy.Regexp(`([A-Za-z_][\w.:]*)\s*(?:\((?:[^()]*,)?\s*)?$`)
	// openKey captures the option in the text before the brace of its value.
	openKey = lazy.Regexp(`(\w+)\s*=\s*$`)
	// runOption captures the function that a sweep is given by its name.
	runOption = lazy.Regexp(`\brun\s*=\s*([A-Za-z_][\w.]*)\s*[,;]`)
)

// openOptions lists the options of the table that the text ends in, or nil if they are not known.
func openOptions(library *declare.Library, typed string) []declare.Param {
	before, isOpen := beforeOpenTable(typed)
	if !isOpen {
		return nil
	}
	if f := calledAfter(library, before); f != nil {
		return f.Options
	}
	key := openKey().FindStringSubmatch(before)
	if key != nil && (key[1] == "fixed" || key[1] == "over") {
		return sweptOptions(library, before)
	}
	return itemOptions(library, before)
}

// itemOptions lists the options of a table that would follow a text, as an item in the list of an option.
func itemOptions(library *declare.Library, typed string) []declare.Param {
	before, isOpen := beforeOpenTable(typed)
	key := openKey().FindStringSubmatch(before)
	if !isOpen || key == nil || openKey().MatchString(typed) {
		return nil
	}
	for _, option := range openOptions(library, before) {
		if option.Name == key[1] {
			return option.Inner
		}
	}
	return nil
}

// sweptOptions lists the options of a sweep's solver, if the text ends in a call of csp.sweep that has named it.
func sweptOptions(library *declare.Library, typed string) []declare.Param {
	before, isOpen := beforeOpenTable(typed)
	sweep := calledAfter(library, before)
	run := runOption().FindStringSubmatch(typed[len(before):])
	if !isOpen || sweep == nil || sweep.Name != "csp.sweep" || run == nil {
		return nil
	}
	if solver := library.Declared(library.LookUp(run[1])); solver != nil {
		return solver.Options
	}
	return nil
}

// calledAfter returns the declared function whose table of options would follow a text, or nil.
func calledAfter(library *declare.Library, before string) *declare.Function {
	match := callee().FindStringSubmatch(before)
	if match == nil {
		return nil
	}
	return library.Declared(library.LookUp(match[1]))
}

// beforeOpenTable returns the text before the innermost open bracket, and whether that is a brace.
func beforeOpenTable(text string) (before string, isOpen bool) {
	closed := 0
	for i := len(text) - 1; i >= 0; i-- {
		switch text[i] {
		case '}', ')':
			closed++
		case '{', '(':
			if closed == 0 {
				return text[:i], text[i] == '{'
			}
			closed--
		}
	}
	return "", false
}
