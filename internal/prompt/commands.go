package prompt

import (
	"strconv"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/declare"
	"csplua/internal/lazy"
	"csplua/internal/lua51"
)

// commandEnd is what may follow a command: a semicolon, and a comment.
const commandEnd = `\s*;?\s*(?:--.*)?$`

var (
	// exitCommand captures the word, and a status if one follows in parentheses.
	exitCommand = lazy.Regexp(`^\s*(exit|quit)\s*(?:\(\s*(\d{0,3})\s*\))?` + commandEnd)
	// helpCommand captures the name after the word, if there is one.
	helpCommand = lazy.Regexp(`^\s*help(?:\s+([A-Za-z_][\w.:]*)(?:\(\)|\{\})?)?` + commandEnd)
)

// askedExit returns the exit that an entry asks for, if it does.
func askedExit(library *declare.Library, entry string) (exit lua51.Exit, asked bool) {
	match := exitCommand().FindStringSubmatch(entry)
	if match == nil || library.LookUp(match[1]) != lua.LNil {
		return exit, false
	}
	exit.Status, _ = strconv.Atoi(match[2]) // 0 without digits
	return exit, true
}

// spellOutHelp turns the command help into plain Lua, which is what a run stores. It leaves any other entry as it is.
func spellOutHelp(library *declare.Library, entry string) string {
	match := helpCommand().FindStringSubmatch(entry)
	f := library.Declared(library.LookUp("help"))
	switch {
	case match == nil || f == nil || f.Name != "help":
		return entry
	case match[1] == "":
		return "help()"
	}
	return `help("` + match[1] + `")`
}
