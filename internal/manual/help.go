package manual

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"
	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
	"csplua/internal/declare"
	"csplua/internal/display"
)

const moreHelp = "\nFor more, name a module or a function: help(csp.cavity), help(csp.cavity.solve).\n"

// Help describes a function, a module, an object, or what a string names. For nil it lists the modules.
func Help(library *declare.Library, subject lua.LValue) (string, error) {
	if name, isName := subject.(lua.LString); isName {
		return helpByName(library, string(name))
	}
	return helpOnValue(library, subject)
}

// helpByName takes a name of the manual, with or without its "csp.", or else the path of a variable.
func helpByName(library *declare.Library, name string) (string, error) {
	for _, m := range modulesOf(library) {
		if m.name == name && m.isClass() {
			return modulePage(library, m), nil
		}
		for _, f := range m.functions {
			if name == f.Name || name == m.name+"."+f.ShortName() {
				return functionPage(f), nil
			}
		}
	}
	for _, path := range []string{"csp." + name, name} {
		if subject := library.LookUp(path); subject != lua.LNil {
			return helpOnValue(library, subject)
		}
	}
	return "", fmt.Errorf("there is no %q; help() lists the modules", name)
}

func helpOnValue(library *declare.Library, subject lua.LValue) (string, error) {
	if f := library.Declared(subject); f != nil {
		return functionPage(f), nil
	}
	modules := modulesOf(library)
	if subject == lua.LNil || subject == library.LookUp("csp") {
		return overview(modules) + moreHelp, nil
	}
	object := convert.ObjectOf(subject)
	for _, m := range modules {
		if subject == library.LookUp(m.name) || (object != nil && object.Class() == m.name) {
			return modulePage(library, m), nil
		}
	}
	return "", fmt.Errorf("there is no help on %s; help() lists the modules", convert.Describe(subject))
}

func overview(modules []module) string {
	var page strings.Builder
	for _, m := range modules {
		names := make([]string, len(m.functions))
		for i, f := range m.functions {
			names[i] = f.ShortName()
		}
		page.WriteString(hanging(fmt.Sprintf("%-17s", m.name), strings.Join(names, ", ")))
	}
	return page.String()
}

func modulePage(library *declare.Library, m module) string {
	var page strings.Builder
	for _, f := range m.functions {
		firstSentence, _, _ := strings.Cut(f.Summary, ". ")
		page.WriteString(signature(f) + "\n")
		page.WriteString(hanging("    ", strings.TrimSuffix(firstSentence, ".")+"."))
	}
	for _, class := range library.ClassesMadeBy(m.name) {
		fmt.Fprintf(&page, "\nThe methods of the class %s, which help(%q) describes:\n", class, class)
		page.WriteString(hanging("    ", strings.Join(library.Methods(class), ", ")))
	}
	return page.String() + moreHelp
}

func functionPage(f *declare.Function) string {
	var page strings.Builder
	page.WriteString(signature(f) + "\n")
	page.WriteString(hanging("  ", f.Summary))
	for _, section := range sectionsOf(f) {
		page.WriteString("\n" + section.title + "\n")
		for _, p := range section.params {
			page.WriteString(hanging(fmt.Sprintf("  %-18s ", p.Name), p.Doc+" ("+notes(p)+")"))
		}
	}
	page.WriteString("\nExample\n  " + strings.ReplaceAll(f.Example, "\n", "\n  ") + "\n")
	return page.String()
}

// notes gives a parameter's type, and its default.
func notes(p declare.Param) string {
	accepted := cmp.Or(p.Accepts, p.LuaType)
	switch {
	case p.Default != nil:
		return accepted + "; default " + defaultText(p)
	case p.Required:
		return accepted + "; required"
	}
	return accepted
}

// hanging wraps text to the line width, after a lead that later lines are indented under.
func hanging(lead, text string) string {
	var out strings.Builder
	out.WriteString(lead)
	margin := runewidth.StringWidth(lead)
	column := margin
	for i, word := range strings.Fields(text) {
		width := runewidth.StringWidth(word)
		switch {
		case i == 0:
		case column+width >= display.LineWidth:
			out.WriteString("\n" + strings.Repeat(" ", margin))
			column = margin
		default:
			out.WriteString(" ")
			column++
		}
		out.WriteString(word)
		column += width
	}
	return out.String() + "\n"
}
