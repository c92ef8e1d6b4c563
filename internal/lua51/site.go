package lua51

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// CallSite returns "file:line" of the innermost call outside the chunks whose names have the given prefix, or "".
func CallSite(L *lua.LState, skipPrefix string) string {
	visited := 0
	for _, position := range frames(L) {
		if position != "" && !strings.HasPrefix(position, skipPrefix) {
			return position
		}
		visited++
		if visited >= maxFrames {
			break
		}
	}
	return ""
}
