package prompt

import (
	"strings"

	"csplua/internal/declare"
	"csplua/internal/lazy"
	"csplua/internal/session"
)

var (
	// lastPath captures the tables before the last word, as in "csp.model.", and that word.
	lastPath = lazy.Regexp(`((?:[A-Za-z_]\w*[.:])*)(\w*)$`)

	keywords = strings.Fields(`and break do else elseif end false for function if in local nil not or
		repeat return then true until while`)
)

// Complete returns the word that ends the text typed so far, and what it could grow into.
func Complete(s *session.Session, typed string) (word string, completions []string) {
	s.Host.VM.Locked(func() { word, completions = complete(s.Host.Library, typed) })
	return word, completions
}

func complete(library *declare.Library, typed string) (word string, completions []string) {
	word, completions = choicesAfter(library, typed)
	if len(completions) > 0 || stringValue(typed) != nil {
		return word, completions
	}
	parts := lastPath().FindStringSubmatch(typed)
	path, word := parts[1], parts[2]
	completions = optionsAfter(library, strings.TrimSuffix(typed, word))
	if completions == nil {
		completions = namesAfter(library, path, word)
	}
	return word, startingWith(word, completions)
}

// namesAfter lists the members of a path. Without one it lists globals and keywords, once a word is begun.
func namesAfter(library *declare.Library, path, word string) []string {
	switch {
	case path != "":
		return library.Members(library.LookUp(path))
	case word != "":
		return append(library.Members(library.Globals()), keywords...)
	}
	return nil
}

// optionsAfter lists the options of the table that the text ends in, if a name is due there.
func optionsAfter(library *declare.Library, typed string) []string {
	trimmed := strings.TrimRight(typed, " \t\n")
	if !strings.HasSuffix(trimmed, "{") && !strings.HasSuffix(trimmed, ",") {
		return nil
	}
	var names []string
	for _, option := range openOptions(library, typed) {
		names = append(names, option.Name+" = ")
	}
	return names
}
