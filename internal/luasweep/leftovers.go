package luasweep

import (
	"context"
	"maps"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
)

// leftovers are the globals that the points of earlier sweeps have set, typically by loading a file
// that defines functions. They would be absent had those points been reused. A later sweep whose points
// load the same file sets them again, and must not depend on them, or it would be recomputed at the
// second run. So they are hidden from it, and a point that reads one without setting it notes its value.
type leftovers map[lua.LValue]change

type change struct{ before, after lua.LValue }

// add notes how the globals differ from a copy that was made before a sweep.
func (l leftovers) add(before, globals *lua.LTable) {
	for name, after := range convert.Entries(globals) {
		old := before.RawGet(name)
		if old == after {
			continue
		}
		if earlier, again := l[name]; again && earlier.after == old {
			old = earlier.before
		}
		l[name] = change{old, after}
	}
}

// removeFrom undoes the changes in a copy of the globals, but for those that the script has since
// overwritten. It returns the names that it has hidden.
func (l leftovers) removeFrom(globals *lua.LTable) (hidden []string) {
	for name, c := range l {
		if globals.RawGet(name) == c.after {
			globals.RawSet(name, c.before)
			hidden = append(hidden, name.String())
		}
	}
	return hidden
}

// copyTable makes a shallow copy, with the same metatable.
func copyTable(L *lua.LState, t *lua.LTable) *lua.LTable {
	duplicate := L.NewTable()
	for key, item := range convert.Entries(t) {
		duplicate.RawSet(key, item)
	}
	duplicate.Metatable = t.Metatable
	return duplicate
}

// loadedCode is the globals that the code which a point or a module has loaded reads and sets.
type loadedCode struct {
	reads, sets map[string]bool
	outer       *loadedCode // which hears of all that this does
}

type loadedCodeKey struct{}

// watchLoadedCode returns a context whose loaded code is noted in a new loadedCode, and in any that ctx has.
func watchLoadedCode(ctx context.Context) (context.Context, *loadedCode) {
	code := &loadedCode{reads: map[string]bool{}, sets: map[string]bool{}, outer: loadedCodeOf(ctx)}
	return context.WithValue(ctx, loadedCodeKey{}, code), code
}

// withoutLoadedCode returns a context whose loaded code no loadedCode of ctx hears of.
func withoutLoadedCode(ctx context.Context) context.Context {
	return context.WithValue(ctx, loadedCodeKey{}, nil)
}

func loadedCodeOf(ctx context.Context) *loadedCode {
	code, _ := ctx.Value(loadedCodeKey{}).(*loadedCode)
	return code
}

func (c *loadedCode) add(reads, sets map[string]bool) {
	for ; c != nil; c = c.outer {
		maps.Copy(c.reads, reads)
		maps.Copy(c.sets, sets)
	}
}

// isInside reports whether c is another, or is loaded in the course of it.
func (c *loadedCode) isInside(other *loadedCode) bool {
	for ; c != nil; c = c.outer {
		if c == other {
			return true
		}
	}
	return false
}
