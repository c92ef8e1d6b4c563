package luasweep

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
	"csplua/internal/lazy"
)

// trail is a value with the way that leads to it from a variable. It is spelt out only for an error.
type trail struct {
	value lua.LValue
	from  *trail     // the table that holds it, or nil for the variable itself
	key   lua.LValue // under which it does, or nil if there is a name
	name  string     // such as "upvalue log" or "<metatable>"

	reader *lua.FunctionProto // the function that reads the variable, if there is one
}

// mostSteps is the number of steps that a path shows at each end.
const mostSteps = 6

// path is as in "upvalue logs[2].file".
func (t *trail) path() string {
	var steps []string
	for ; t != nil; t = t.from {
		steps = append(steps, t.step())
	}
	slices.Reverse(steps)
	if len(steps) > 2*mostSteps {
		steps = slices.Replace(steps, mostSteps, len(steps)-mostSteps, "…")
	}
	return strings.Join(steps, "")
}

var identifier = lazy.Regexp(`^[A-Za-z_]\w*$`)

func (t *trail) step() string {
	text, isText := t.key.(lua.LString)
	switch {
	case t.from == nil:
		return t.name
	case t.key == nil:
		return "." + t.name
	case !isText:
		return "[" + convert.Describe(t.key) + "]"
	case identifier().MatchString(string(text)):
		return "." + string(text)
	}
	return fmt.Sprintf("[%.40q]", string(text))
}

// origin names the function that reads the variable, if there is one.
func (t *trail) origin() string {
	for t.from != nil {
		t = t.from
	}
	if t.reader == nil {
		return ""
	}
	return fmt.Sprintf(" for the function at %s:%d", t.reader.SourceName, t.reader.LineDefined)
}
