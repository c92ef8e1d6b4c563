package bindings

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/lua51"
)

// function is the one declaration of a Lua function. Argument checking, help,
// completion, the reference page and the LuaLS stubs all come from it.
type function struct {
	name    string // "csp.module.name", or "Class:method"
	summary string
	example string
	args    []param // positional, before the options; a last one named "..." takes the rest
	options []param // the fields of a table that comes last
	returns string  // the LuaLS type; by default a table of the results
	rows    bool    // it returns a list of such tables
	results []param
	// version must rise whenever the function's numbers change, so that sweeps recompute.
	version int
	// resumable solvers keep checkpoints.
	resumable bool
	// harmless functions may run while an earlier sweep is still incomplete.
	harmless bool

	// One of these is set. solve runs without the Lua lock, and must touch no Lua value.
	solve, run func(c *call) (any, error)
	body       *lua.LFunction // of a function of the stdlib
}

// call is one invocation, with its checked arguments.
type call struct {
	*Session
	ctx    context.Context
	state  *lua.LState
	name   string
	values map[string]any // as given, without the defaults
	params []param
	rest   []lua.LValue
}

func (c *call) has(name string) bool { return c.values[name] != nil }

// get returns an argument, its default, or else the zero value.
func get[T any](c *call, name string) T {
	v := c.values[name]
	if i := slices.IndexFunc(c.params, func(p param) bool { return p.name == name }); v == nil && i >= 0 {
		v = c.params[i].fallback
	}
	if v == nil {
		var zero T
		return zero
	}
	return v.(T)
}

func (c *call) number(name string) float64    { return get[float64](c, name) }
func (c *call) numbers(name string) []float64 { return get[[]float64](c, name) }
func (c *call) integer(name string) int       { return get[int](c, name) }
func (c *call) boolean(name string) bool      { return get[bool](c, name) }
func (c *call) text(name string) string       { return get[string](c, name) }
func (c *call) raw(name string) lua.LValue    { return get[lua.LValue](c, name) }
func (c *call) seed() uint64                  { return get[uint64](c, "seed") }

// exclusive refuses an option together with any of the others.
func (c *call) exclusive(name string, others ...string) error {
	for _, other := range others {
		if c.has(name) && c.has(other) {
			return fmt.Errorf("give %s or %s, not both", name, other)
		}
	}
	return nil
}

func (c *call) accept(p param, kind string, v lua.LValue) error {
	if v == lua.LNil {
		if p.required {
			return fmt.Errorf("the %s %s is missing: %s", kind, p.name, strings.TrimSuffix(p.accepts+"; "+p.doc, "; "))
		}
		return nil
	}
	converted, ok := p.convert(c.Session, v)
	if !ok {
		return fmt.Errorf("%s must be %s, got %s", p.name, p.accepts, describe(v))
	}
	c.values[p.name] = converted
	return nil
}

// acceptOptions checks a table against the declared options.
func (c *call) acceptOptions(options []param, given lua.LValue) error {
	fields, ok := given.(*lua.LTable)
	if !ok && given != lua.LNil {
		return fmt.Errorf("expected a table of options, as in {%s = …}, got %s", options[0].name, describe(given))
	} else if !ok {
		fields = &lua.LTable{Metatable: lua.LNil}
	}
	for key := range entries(fields) {
		name, named := key.(lua.LString)
		if !named {
			return fmt.Errorf("options need names, as in {%s = …}", options[0].name)
		}
		// A sweep's point can be passed on whole, with its sample number.
		if name != "sample" && !slices.ContainsFunc(options, func(p param) bool { return p.name == string(name) }) {
			return fmt.Errorf("unknown option %q; %s", string(name), suggest(string(name), namesOf(options)))
		}
	}
	for _, p := range options {
		if err := c.accept(p, "option", c.state.GetField(fields, p.name)); err != nil {
			return err
		}
	}
	return nil
}

// nested checks a table inside an argument, as if it were the options of a call.
func (c *call) nested(options []param, given lua.LValue) (*call, error) {
	inner := *c
	inner.values, inner.params = map[string]any{}, options
	return &inner, inner.acceptOptions(options, given)
}

func (c *call) acceptAll(f *function) error {
	expected := len(f.args)
	for i, p := range f.args {
		if p.name == "..." {
			c.rest = lua51.Arguments(c.state, i+1)
			for _, v := range c.rest {
				if err := c.accept(p, "argument", v); err != nil {
					return err
				}
			}
			return nil
		}
		if err := c.accept(p, "argument", c.state.Get(i+1)); err != nil {
			return err
		}
	}
	if f.options != nil {
		expected++
		if err := c.acceptOptions(f.options, c.state.Get(expected)); err != nil {
			return err
		}
	}
	if extra := c.state.Get(expected + 1); extra != lua.LNil {
		return fmt.Errorf("argument %d (%s) is one too many", expected+1, describe(extra))
	}
	if !c.has("seed") && f.name != "csp.sweep" && slices.ContainsFunc(f.options, func(p param) bool { return p.name == "seed" }) {
		c.values["seed"] = taskOf(c.ctx).seeds.Uint64()
	}
	return nil
}

// invoke is the body of every declared function.
func (s *Session) invoke(f *function, L *lua.LState) int {
	if !f.harmless {
		s.haltIfIncomplete(L)
	}
	c := &call{Session: s, ctx: L.Context(), state: L, name: f.name, values: map[string]any{}, params: slices.Concat(f.args, f.options)}
	var outcome any
	err := c.acceptAll(f)
	switch {
	case err != nil:
	case f.body != nil:
		L.Insert(f.body, 1)
		L.Call(L.GetTop()-1, lua.MultRet)
		return L.GetTop()
	case f.run != nil:
		outcome, err = f.run(c)
	case f.resumable:
		outcome, err = c.compute(resumably(f))
	default:
		outcome, err = c.compute(f.solve)
	}
	if thrown, ok := errors.AsType[*lua51.Error](err); ok {
		return lua51.Throw(L, thrown)
	} else if usage, ok := errors.AsType[UsageError](err); ok {
		return lua51.Stop(L, usage)
	} else if err != nil {
		return lua51.Raise(L, stdlibPrefix, f.name+": "+err.Error())
	}
	if record, ok := outcome.(value.Record); ok {
		c.flag(record)
	}
	if outcome == nil && f.returns == "nil" {
		return 0
	}
	L.Push(s.toLua(outcome))
	return 1
}

// flag warns of a result that must not be taken at face value.
func (c *call) flag(outcome value.Record) {
	for _, doubt := range []struct {
		field   string
		when    bool
		warning string
	}{
		{"converged", false, "did not converge"},
		{"collapsed", true, "fell off its plateau"},
		{"ferromagnetic", true, "builds on a trivial RS solution that is unstable to a magnetisation"},
	} {
		if outcome.Get(doubt.field) == doubt.when {
			c.warnOnce(fmt.Sprintf("%s %s (results with %s = %t)", c.name, doubt.warning, doubt.field, doubt.when))
		}
	}
}

// numeric calls a Lua function of numbers that must return a number. The first
// error is kept in failure, and from then on the answer is NaN.
func (c *call) numeric(fn lua.LValue, failure *error) func(args ...any) float64 {
	return func(args ...any) float64 {
		if *failure != nil {
			return nan
		}
		converted := make([]lua.LValue, len(args))
		for i, arg := range args {
			converted[i] = c.toLua(arg)
		}
		results, err := c.vm.Call(c.ctx, fn, converted...)
		first := append(results, lua.LNil)[0]
		x, ok := first.(lua.LNumber)
		if *failure = err; err == nil && !ok {
			*failure = fmt.Errorf("the function must return a number, got %s", describe(first))
		}
		if *failure != nil {
			return nan
		}
		return float64(x)
	}
}
