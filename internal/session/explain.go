package session

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"csplua/internal/declare"
	"csplua/internal/lazy"
	"csplua/internal/lua51"
	"csplua/internal/suggest"
)

// explain adds to an error the script's lines that led to it, and a misspelt name that may be its cause.
func explain(library *declare.Library, failure *lua51.Error, source string) string {
	message := failure.Message
	for _, position := range failure.Callers {
		if !strings.HasPrefix(position, declare.StdlibPrefix) && !mentions(message, position) {
			message += "\n  called from " + position
		}
	}
	if usesNil(failure.Message) {
		message += misspeltName(library, source)
	}
	return message + arrayHint(failure.Message)
}

// mentions reports whether a message has a "file:line" already, and not as the start of a later line's.
func mentions(message, position string) bool {
	return strings.Contains(message, position+":") || strings.Contains(message+"\n", position+"\n")
}

// usesNil recognises gopher-lua's words for calling or indexing nil, which do not say what was nil.
func usesNil(message string) bool {
	return strings.Contains(message, "a non-function object") || strings.Contains(message, "non-table object(nil)")
}

// arrayHint answers gopher-lua's words for an object where only a number or a table will do.
// They do not name its class, and no metamethod is asked when the types differ.
func arrayHint(message string) string {
	switch {
	case strings.Contains(message, "attempt to compare") && strings.Contains(message, "userdata"):
		return "\n  to compare the elements of an array, use a:lt(y), a:le(y), a:gt(y) or a:ge(y)"
	case strings.Contains(message, "number expected, got userdata"),
		strings.Contains(message, "table expected, got userdata"):
		return "\n  Lua's own functions take no array; use a method, such as a:exp(), or a:list()"
	}
	return ""
}

var (
	dottedPath = lazy.Regexp(`(?:^|[^\w.]|\.\.)([A-Za-z_]\w*(?:\.\w+)+)`)
	// alias captures a variable and the path that it is set to, as in local A = csp.array, and any sign that the
	// path is only called or indexed.
	alias = lazy.Regexp(`(\w+)\s*=\s*(csp(?:\.\w+)*)\s*([[({"']?)`)
)

// misspeltName finds the first name in the source that one of csplua's modules does not have, or returns "".
func misspeltName(library *declare.Library, source string) string {
	aliases := map[string]string{}
	for _, match := range alias().FindAllStringSubmatch(source, -1) {
		if match[3] == "" {
			aliases[match[1]] = match[2]
		}
	}
	for _, match := range dottedPath().FindAllStringSubmatch(source, -1) {
		names := strings.Split(match[1], ".")
		holder := library.ModuleName(library.LookUp(cmp.Or(aliases[names[0]], names[0])))
		if holder == "" {
			continue
		}
		for _, name := range names[1:] {
			members := library.Members(library.LookUp(holder))
			if members != nil && !slices.Contains(members, name) {
				return fmt.Sprintf("\n  %s has no %q; %s", holder, name, meantInstead(library, holder, name, members))
			}
			holder += "." + name
		}
	}
	return ""
}

// meantInstead names a method of what the module makes, or else the closest of its members.
func meantInstead(library *declare.Library, module, name string, members []string) string {
	for _, class := range library.ClassesMadeBy(module) {
		if slices.Contains(library.Methods(class), name) {
			return fmt.Sprintf("it is a method of %s, so write %s:%s(…)", class, strings.ToLower(class[:1]), name)
		}
	}
	return suggest.Closest(name, members)
}
