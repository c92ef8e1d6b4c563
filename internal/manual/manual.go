// Package manual writes out the declarations of a library in three ways: as help at the prompt,
// as the reference page, and as stubs for the Lua language server.
package manual

import (
	"fmt"
	"slices"
	"strings"

	"csplua/core/value"
	"csplua/internal/declare"
)

// module is the functions of one table or class, wherever they were declared.
type module struct {
	name      string
	fields    []declare.Param
	functions []*declare.Function
}

func (m module) isClass() bool { return m.functions[0].IsMethod() }

// modulesOf groups the functions, in the order in which the modules first appear.
func modulesOf(library *declare.Library) []module {
	var modules []module
	for _, f := range library.Functions() {
		i := slices.IndexFunc(modules, func(m module) bool { return m.name == f.Module() })
		if i < 0 {
			i = len(modules)
			modules = append(modules, module{name: f.Module(), fields: library.Fields(f.Module())})
		}
		modules[i].functions = append(modules[i].functions, f)
	}
	return modules
}

// writtenArgs are the arguments that a caller writes, so not the object of a method.
func writtenArgs(f *declare.Function) []declare.Param {
	if f.IsMethod() {
		return f.Args[1:]
	}
	return f.Args
}

// argumentNames are those between the parentheses of a call.
func argumentNames(f *declare.Function) string {
	names := declare.Names(writtenArgs(f))
	if f.Options != nil {
		names = append(names, "options")
	}
	return strings.Join(names, ", ")
}

func signature(f *declare.Function) string {
	if f.Options != nil && len(f.Args) == 0 {
		return f.Name + "{…}"
	}
	return f.Name + "(" + argumentNames(f) + ")"
}

// defaultText is a parameter's default, or "required", or "".
func defaultText(p declare.Param) string {
	switch fallback := p.Default.(type) {
	case nil:
		if p.Required {
			return "required"
		}
		return ""
	case int:
		return fmt.Sprint(fallback)
	}
	return string(value.Encode(p.Default))
}

// section is the parameters of one role.
type section struct {
	title  string
	params []declare.Param
}

// sectionsOf lists the sections of a function that are not empty.
func sectionsOf(f *declare.Function) []section {
	results := section{"Results", f.Results}
	if f.Rows {
		results.title = "Returns rows of"
	}
	all := []section{{"Arguments", writtenArgs(f)}, {"Options", f.Options}, results}
	return slices.DeleteFunc(all, func(s section) bool { return len(s.params) == 0 })
}
