package declare

import (
	"math"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/convert"
)

// Param declares one argument, option or result.
type Param struct {
	Name, Doc string
	LuaType   string // as LuaLS writes it
	Accepts   string // the type and range, in words
	Default   any
	Required  bool
	Inner     []Param // the options of each table in its list, for completion

	// read checks a value that is not nil, and returns it in the form that Go uses.
	read     func(v lua.LValue) (any, bool)
	holdsLua bool            // that form is a Lua value, or has some
	isDrawn  func(Args) bool // whether, if it is left out, it comes from the stream of seeds

	trait    string
	hasTrait func(v any) bool
}

// Or gives the parameter a default, which has the Go type of its values.
func (p Param) Or(fallback any) Param {
	p.Default = fallback
	return p
}

// Must makes the parameter required.
func (p Param) Must() Param {
	p.Required = true
	return p
}

// Meaning gives the parameter another description.
func (p Param) Meaning(doc string) Param {
	p.Doc = doc
	return p
}

// Holding declares the options of the tables in the parameter's list. Call.Nested checks them.
func (p Param) Holding(options []Param) Param {
	p.Inner = options
	return p
}

// Trait gives a name to some values of an option, or of the items of its list, so that
// Function.OnlyWith can single out the calls that have them. The name is stored with points.
func (p Param) Trait(name string, has func(v any) bool) Param {
	p.trait = name
	p.hasTrait = has
	return p
}

// TraitOf returns the trait that a value in its Go form has, or "".
func (p Param) TraitOf(v any) string {
	if p.trait == "" {
		return ""
	}
	items, _ := value.List(v)
	if p.hasTrait(v) || slices.ContainsFunc(items, p.hasTrait) {
		return p.trait
	}
	return ""
}

// Read checks a value, and returns it in the form that Go uses.
func (p Param) Read(v lua.LValue) (any, bool) { return p.read(v) }

// Params joins parameters and lists of them, so that a declaration has one to a line.
func Params(parts ...Group) []Param {
	var all []Param
	for _, part := range parts {
		all = append(all, part.params()...)
	}
	return all
}

// Group is a Param or a List.
type Group interface{ params() []Param }

// List is parameters that several functions share.
type List []Param

func (p Param) params() []Param { return []Param{p} }
func (l List) params() []Param  { return l }

// Names lists the names of parameters.
func Names(params []Param) []string {
	names := make([]string, len(params))
	for i, p := range params {
		names[i] = p.Name
	}
	return names
}

// Result declares a field of what a function returns.
func Result(name, luaType, doc string) Param { return Param{Name: name, LuaType: luaType, Doc: doc} }

// Measured declares a number together with its error, as name and name_err.
func Measured(name, doc string) List {
	return List{Result(name, "number", doc), Result(name+"_err", "number", "the error of "+name)}
}

// Custom declares a parameter with a check of its own, which returns no Lua value.
func Custom(name, luaType, accepts, doc string, read func(lua.LValue) (any, bool)) Param {
	return Param{Name: name, Doc: doc, LuaType: luaType, Accepts: accepts, read: read}
}

// Unbounded, or its negative, stands for an end of a range that has none.
var Unbounded = math.Inf(1)

// largestExact is the last of the integers that a Lua number holds without gaps.
const largestExact = 1 << 53

func describeRange(low, high float64) string {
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

// numberIn reads a finite number in a closed range.
func numberIn(v lua.LValue, low, high float64) (float64, bool) {
	number, isNumber := v.(lua.LNumber)
	x := float64(number)
	return x, isNumber && x >= low && x <= high && !math.IsInf(x, 0)
}

func isWhole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= largestExact }

// Number is a finite float64 in a closed range.
func Number(name string, low, high float64, doc string) Param {
	read := func(v lua.LValue) (any, bool) { return numberIn(v, low, high) }
	return Custom(name, "number", "a finite number"+describeRange(low, high), doc, read)
}

// AnyNumber is a finite float64.
func AnyNumber(name, doc string) Param { return Number(name, -Unbounded, Unbounded, doc) }

// OrInfinite lets a Number be math.huge too.
func (p Param) OrInfinite() Param {
	readFinite := p.read
	p.Accepts += ", or math.huge"
	p.read = func(v lua.LValue) (any, bool) {
		x, ok := readFinite(v)
		return x, ok || v == lua.LNumber(Unbounded)
	}
	return p
}

// Integer is an int in a closed range.
func Integer(name string, low, high float64, doc string) Param {
	read := func(v lua.LValue) (any, bool) {
		x, ok := numberIn(v, low, high)
		return int(x), ok && isWhole(x)
	}
	return Custom(name, "integer", "an integer"+describeRange(low, high), doc, read)
}

// Boolean is a bool.
func Boolean(name, doc string) Param {
	read := func(v lua.LValue) (any, bool) { return v == lua.LTrue, v.Type() == lua.LTBool }
	return Custom(name, "boolean", "true or false", doc, read)
}

// Text is a string.
func Text(name, doc string) Param {
	read := func(v lua.LValue) (any, bool) {
		text, ok := v.(lua.LString)
		return string(text), ok
	}
	return Custom(name, "string", "a string", doc, read)
}

// Choice is one of some strings.
func Choice(name, doc string, choices ...string) Param {
	read := func(v lua.LValue) (any, bool) {
		text, ok := v.(lua.LString)
		return string(text), ok && slices.Contains(choices, string(text))
	}
	luaType := `"` + strings.Join(choices, `"|"`) + `"`
	accepts := `one of "` + strings.Join(choices, `", "`) + `"`
	return Custom(name, luaType, accepts, doc, read)
}

// Instance is an object of type T.
func Instance[T convert.Object](name, doc string) Param {
	read := func(v lua.LValue) (any, bool) {
		object, ok := convert.ObjectOf(v).(T)
		return object, ok
	}
	var zero T
	return Custom(name, zero.Class(), "a "+zero.Class(), doc, read)
}

// Raw is a lua.LValue of one of some types, or of any type if none is given. A solver cannot take it.
func Raw(name, luaType, doc string, types ...lua.LValueType) Param {
	read := func(v lua.LValue) (any, bool) { return v, len(types) == 0 || slices.Contains(types, v.Type()) }
	accepted := make([]string, len(types))
	for i, t := range types {
		accepted[i] = "a " + t.String()
	}
	p := Custom(name, luaType, strings.Join(accepted, " or "), doc, read)
	p.holdsLua = true
	return p
}

// Table is a Raw table.
func Table(name, luaType, doc string) Param { return Raw(name, luaType, doc, lua.LTTable) }

// Callback is a Raw function.
func Callback(name, luaType, doc string) Param { return Raw(name, luaType, doc, lua.LTFunction) }

// ListOf is a []T, each item of which passes the check of a parameter whose values are T.
func ListOf[T any](item Param) Param {
	list := item
	list.LuaType = item.LuaType + "[]"
	list.Accepts = "a list"
	if item.Accepts != "" {
		list.Accepts += ", each item " + item.Accepts
	}
	list.read = func(v lua.LValue) (any, bool) {
		given, isList := convert.Items(v)
		items := make([]T, len(given))
		for i := range given {
			one, ok, err := item.readOrList(given[i])
			if !ok || err != nil {
				return items, false
			}
			items[i] = one.(T)
		}
		return items, isList
	}
	return list
}

// OneOrMore is ListOf that takes a lone item too, and no empty list.
func OneOrMore[T any](item Param) Param {
	list := ListOf[T](item)
	readList := list.read
	list.LuaType = item.LuaType + "|" + list.LuaType
	list.Accepts = item.Accepts + ", or a list of those"
	list.read = func(v lua.LValue) (any, bool) {
		if one, ok := item.read(v); ok {
			return []T{one.(T)}, true
		}
		items, ok := readList(v)
		return items, ok && len(items.([]T)) > 0
	}
	return list
}

const seedName = "seed"

// Seed marks a function as stochastic. Left out, it is drawn from the stream of the run or the point,
// so giving it to a function that had none would shift the random numbers of every script that calls it.
func Seed() Param {
	const doc = "fixes the random numbers; by default they come from the stream of the run or of the sweep's point"
	p := OptionalSeed(doc)
	p.isDrawn = func(Args) bool { return true }
	return p
}

// SeedIf is a Seed that is drawn only for some calls, so that the others leave the stream as it is.
func SeedIf(doc string, isStochastic func(Args) bool) Param {
	p := OptionalSeed(doc)
	p.isDrawn = isStochastic
	return p
}

// OptionalSeed is a uint64 named "seed" that is not drawn when it is left out.
func OptionalSeed(doc string) Param {
	const accepts = "an integer from 0 to 2^53, or a string of digits up to 2^64 − 1"
	return Custom(seedName, "integer|string", accepts, doc, readSeed)
}

func readSeed(v lua.LValue) (any, bool) {
	if v.Type() == lua.LTNumber {
		x, ok := numberIn(v, 0, largestExact)
		return uint64(x), ok && isWhole(x)
	}
	seed, err := strconv.ParseUint(v.String(), 10, 64)
	return seed, err == nil
}

// SeedToLua is the inverse of reading a seed.
func SeedToLua(seed uint64) lua.LValue {
	if seed > largestExact {
		return lua.LString(strconv.FormatUint(seed, 10))
	}
	return lua.LNumber(seed)
}
