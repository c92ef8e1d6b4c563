package bindings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
)

// module is what precedes the function's own name.
func (f *function) module() string {
	return cmp.Or(f.name[:max(strings.LastIndexAny(f.name, ".:"), 0)], "csp")
}

func (f *function) headline() string {
	sentence, _, _ := strings.Cut(f.summary, ". ")
	return strings.TrimSuffix(sentence, ".") + "."
}

// arguments are those that a caller writes, so not the object of a method.
func (f *function) arguments() []param {
	if strings.Contains(f.name, ":") {
		return f.args[1:]
	}
	return f.args
}

func (p param) defaultText() string {
	switch fallback := p.fallback.(type) {
	case nil:
		if p.required {
			return "required"
		}
		return ""
	case int:
		return fmt.Sprint(fallback)
	}
	return string(value.Encode(p.fallback))
}

func (s *Session) modules() (names []string) {
	for _, f := range s.functions {
		if !slices.Contains(names, f.module()) {
			names = append(names, f.module())
		}
	}
	return names
}

func (s *Session) functionsOf(module string) []*function {
	return slices.DeleteFunc(slices.Clone(s.functions), func(f *function) bool { return f.module() != module })
}

// hanging wraps text to the line width, after a lead that later lines are indented under.
func hanging(lead, text string) string {
	margin := runewidth.StringWidth(lead)
	out, column := lead, margin
	for _, word := range strings.Fields(text) {
		width := runewidth.StringWidth(word)
		if column > margin && column+width >= lineWidth {
			out, column = out+"\n"+strings.Repeat(" ", margin), margin
		} else if column > margin {
			out, column = out+" ", column+1
		}
		out, column = out+word, column+width
	}
	return out + "\n"
}

func (s *Session) help(subject lua.LValue) (string, error) {
	if name, ok := subject.(lua.LString); ok {
		if subject = s.lookUp("csp." + strings.TrimPrefix(string(name), "csp.")); subject == lua.LNil {
			return "", fmt.Errorf("there is no %q; help() lists the modules", string(name))
		}
	}
	if f := s.declared[subject]; f != nil {
		return f.page(), nil
	}
	page := ""
	for _, module := range s.modules() {
		o := objectOf(subject)
		switch functions := s.functionsOf(module); {
		case subject == lua.LNil || subject == s.lookUp("csp"):
			var names []string
			for _, f := range functions {
				names = append(names, f.name[strings.LastIndexAny(f.name, ".:")+1:])
			}
			page += hanging(fmt.Sprintf("%-17s", module), strings.Join(names, ", "))
		case subject == s.lookUp(module), o != nil && o.class() == module:
			for _, f := range functions {
				page += signature(f) + "\n" + hanging("    ", f.headline())
			}
		}
	}
	if page == "" {
		return "", fmt.Errorf("there is no help on %s; help() lists the modules", describe(subject))
	}
	return page + "\nFor more, name a module or a function: help(csp.cavity), help(csp.cavity.solve).\n", nil
}

func (f *function) page() string {
	page := signature(f) + "\n" + hanging("  ", f.summary)
	for _, section := range f.sections() {
		page += "\n" + section.title + "\n"
		for _, p := range section.params {
			notes := []string{cmp.Or(p.accepts, p.luaType), p.defaultText()}
			if p.fallback != nil {
				notes[1] = "default " + notes[1]
			}
			page += hanging(fmt.Sprintf("  %-18s ", p.name), fmt.Sprintf("%s (%s)", p.doc, strings.TrimSuffix(strings.Join(notes, "; "), "; ")))
		}
	}
	return page + "\nExample\n  " + strings.ReplaceAll(f.example, "\n", "\n  ") + "\n"
}

type section struct {
	title  string
	params []param
}

func (f *function) sections() []section {
	results := "Results"
	if f.rows {
		results = "Returns rows of"
	}
	all := []section{{"Arguments", f.arguments()}, {"Options", f.options}, {results, f.results}}
	return slices.DeleteFunc(all, func(s section) bool { return len(s.params) == 0 })
}

func signature(f *function) string {
	names := namesOf(f.arguments())
	if f.options != nil && len(f.args) == 0 {
		return f.name + "{…}"
	} else if f.options != nil {
		names = append(names, "options")
	}
	return fmt.Sprintf("%s(%s)", f.name, strings.Join(names, ", "))
}
