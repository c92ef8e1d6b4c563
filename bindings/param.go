package bindings

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/lua51"
)

// param declares one argument, option or result.
type param struct {
	name, doc string
	luaType   string // as LuaLS writes it
	accepts   string // the type and range, in words
	fallback  any
	required  bool
	// convert checks a value that is not nil, and returns it in the form that Go uses.
	convert func(s *Session, v lua.LValue) (any, bool)
}

func (p param) or(fallback any) param {
	p.fallback = fallback
	return p
}

func (p param) must() param {
	p.required = true
	return p
}

var unbounded = math.Inf(1)

func interval(low, high float64) string {
	switch {
	case math.IsInf(low, 0) && math.IsInf(high, 0):
		return ""
	case math.IsInf(low, 0):
		return " ≤ " + value.FormatNumber(high)
	case math.IsInf(high, 0):
		return " ≥ " + value.FormatNumber(low)
	}
	return " from " + value.FormatNumber(low) + " to " + value.FormatNumber(high)
}

// number is a finite float64 in a closed range.
func number(name string, low, high float64, doc string) param {
	return param{name: name, doc: doc, luaType: "number", accepts: "a finite number" + interval(low, high),
		convert: func(_ *Session, v lua.LValue) (any, bool) {
			x, ok := v.(lua.LNumber)
			return float64(x), ok && float64(x) >= low && float64(x) <= high && !math.IsInf(float64(x), 0)
		}}
}

func anyNumber(name, doc string) param { return number(name, -unbounded, unbounded, doc) }

// orInfinite lets a number be math.huge too.
func (p param) orInfinite() param {
	finite := p.convert
	p.accepts += ", or math.huge"
	p.convert = func(s *Session, v lua.LValue) (any, bool) {
		x, ok := finite(s, v)
		return x, ok || v == lua.LNumber(unbounded)
	}
	return p
}

// integer is an int in a closed range.
func integer(name string, low, high float64, doc string) param {
	return param{name: name, doc: doc, luaType: "integer", accepts: "an integer" + interval(low, high),
		convert: func(_ *Session, v lua.LValue) (any, bool) {
			x, ok := v.(lua.LNumber)
			return int(x), ok && float64(x) >= low && float64(x) <= high && math.Abs(float64(x)) <= 1<<53 && x == lua.LNumber(int(x))
		}}
}

func boolean(name, doc string) param {
	return param{name: name, doc: doc, luaType: "boolean", accepts: "true or false",
		convert: func(_ *Session, v lua.LValue) (any, bool) { return v == lua.LTrue, v.Type() == lua.LTBool }}
}

func text(name, doc string) param {
	return param{name: name, doc: doc, luaType: "string", accepts: "a string",
		convert: func(_ *Session, v lua.LValue) (any, bool) {
			s, ok := v.(lua.LString)
			return string(s), ok
		}}
}

// choice is one of some strings.
func choice(name, doc string, choices ...string) param {
	listed := `"` + strings.Join(choices, `"|"`) + `"`
	return param{name: name, doc: doc, luaType: listed, accepts: "one of " + strings.ReplaceAll(listed, "|", ", "),
		convert: func(_ *Session, v lua.LValue) (any, bool) {
			s, _ := v.(lua.LString)
			return string(s), slices.Contains(choices, string(s))
		}}
}

// raw is a Lua value of one of some types, which stays as it is.
func raw(name, luaType, doc string, types ...lua.LValueType) param {
	var names []string
	for _, t := range types {
		names = append(names, "a "+t.String())
	}
	return param{name: name, doc: doc, luaType: luaType, accepts: strings.Join(names, " or "),
		convert: func(_ *Session, v lua.LValue) (any, bool) {
			return v, len(types) == 0 || slices.Contains(types, v.Type())
		}}
}

func table(name, luaType, doc string) param { return raw(name, luaType, doc, lua.LTTable) }

func callback(name, luaType, doc string) param { return raw(name, luaType, doc, lua.LTFunction) }

// listOf is a []T, each item of which passes the check of a parameter.
func listOf[T any](item param) param {
	list := item
	list.luaType, list.accepts = item.luaType+"[]", "a list, each item "+item.accepts
	list.convert = func(s *Session, v lua.LValue) (any, bool) {
		items, ok := listItems(v)
		converted := make([]T, len(items))
		for i := 0; ok && i < len(items); i++ {
			var one any
			if one, ok = item.convert(s, items[i]); ok {
				converted[i] = one.(T)
			}
		}
		return converted, ok
	}
	return list
}

// oneOrMore is listOf that also takes a lone item.
func oneOrMore[T any](item param) param {
	list := listOf[T](item)
	several := list.convert
	list.luaType, list.accepts = item.luaType+"|"+list.luaType, item.accepts+", or a list of those"
	list.convert = func(s *Session, v lua.LValue) (any, bool) {
		if one, ok := item.convert(s, v); ok {
			return []T{one.(T)}, true
		}
		items, ok := several(s, v)
		return items, ok && len(items.([]T)) > 0
	}
	return list
}

// seedOption marks a function as stochastic. Left out, it is drawn from the stream of the run or point.
var seedOption = param{
	name: "seed", doc: "fixes the random numbers; by default they come from the stream of the run or of the sweep's point",
	luaType: "integer|string", accepts: "an integer from 0 to 2^53, or a string of digits up to 2^64 − 1",
	convert: func(_ *Session, v lua.LValue) (any, bool) {
		if x, ok := v.(lua.LNumber); ok {
			return uint64(x), x >= 0 && x <= 1<<53 && x == lua.LNumber(uint64(x))
		}
		seed, err := strconv.ParseUint(v.String(), 10, 64)
		return seed, err == nil
	},
}

// result declares a field of what a function returns.
func result(name, luaType, doc string) param { return param{name: name, luaType: luaType, doc: doc} }

// measured declares a number together with its error, as name and name_err.
func measured(name, doc string) []param {
	return []param{result(name, "number", doc), result(name+"_err", "number", "its error")}
}

// describe names a value in an error message.
func describe(v lua.LValue) string {
	switch v := v.(type) {
	case lua.LNumber:
		return lua51.FormatNumber(float64(v))
	case lua.LString:
		return fmt.Sprintf("the string %.40q", string(v))
	case *lua.LTable:
		items, ok := listItems(v)
		if !ok || len(items) > 12 {
			return "a table"
		}
		parts := make([]string, len(items))
		for i, item := range items {
			if parts[i] = "{…}"; item.Type() != lua.LTTable {
				parts[i] = describe(item)
			}
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case lua.LBool, *lua.LNilType:
		return v.String()
	}
	return "a " + v.Type().String()
}

// suggest names the candidate that a misspelt name most likely meant, or lists them all.
func suggest(name string, candidates []string) string {
	best, least := "", len(name)/3+2
	for _, candidate := range candidates {
		a, b := strings.ToLower(name), strings.ToLower(candidate)
		distance := editDistance(a, b)
		if min(len(a), len(b)) >= 3 && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a)) {
			distance = min(distance, 2)
		}
		if distance < least && distance < max(len(a), len(b)) {
			best, least = candidate, distance
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	if len(candidates) == 0 {
		return "there are none"
	}
	return "there are: " + strings.Join(candidates, ", ")
}

// editDistance counts insertions, deletions, substitutions and swaps of neighbours.
func editDistance(a, b string) int {
	a = a[:min(len(a), 100)]
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if d[i][j] = i + j; i == 0 || j == 0 {
				continue
			}
			change := 1
			if a[i-1] == b[j-1] {
				change = 0
			}
			d[i][j] = min(d[i-1][j]+1, d[i][j-1]+1, d[i-1][j-1]+change)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

func namesOf(params []param) []string {
	names := make([]string, len(params))
	for i, p := range params {
		names[i] = p.name
	}
	return names
}
