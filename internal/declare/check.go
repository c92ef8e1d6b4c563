package declare

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/sweep"
	"csplua/internal/convert"
	"csplua/internal/lua51"
	"csplua/internal/suggest"
)

// Check reads the arguments of a call from the stack, and draws its seed if it needs one.
func (f *Function) Check(L *lua.LState) (Args, error) {
	args := Args{params: slices.Concat(f.Args, f.Options), given: map[string]any{}}
	for i, p := range f.Args {
		if p.Name == Rest {
			return args, args.acceptRest(p, lua51.Arguments(L, i+1))
		}
		if err := args.accept(p, "argument", L.Get(i+1)); err != nil {
			return args, err
		}
	}
	expected := len(f.Args)
	if f.Options != nil {
		expected++
		if err := args.acceptOptions(L, f.Options, L.Get(expected)); err != nil {
			return args, err
		}
	}
	if extra := L.Get(expected + 1); extra != lua.LNil {
		return args, fmt.Errorf("argument %d (%s) is one too many", expected+1, convert.Describe(extra))
	}
	if f.Body != nil {
		f.passLists(L, args)
	}
	if args.needsSeed() {
		args.given[seedName] = DrawSeed(L.Context())
	}
	return args, nil
}

func (a Args) needsSeed() bool {
	if !a.Declares(seedName) || a.Has(seedName) {
		return false
	}
	isDrawn := a.param(seedName).isDrawn
	return isDrawn != nil && isDrawn(a)
}

// accept checks and keeps one value. The role is "argument" or "option".
func (a Args) accept(p Param, role string, v lua.LValue) error {
	if v == lua.LNil {
		if !p.Required {
			return nil
		}
		explanation := strings.TrimSuffix(p.Accepts+"; "+p.Doc, "; ")
		return fmt.Errorf("the %s %s is missing: %s", role, p.Name, explanation)
	}
	converted, ok, err := p.readOrList(v)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}
	if !ok {
		return fmt.Errorf("%s must be %s, got %s", p.Name, p.Accepts, convert.Describe(v))
	}
	a.given[p.Name] = converted
	return nil
}

// acceptRest checks each of the remaining arguments, and keeps them as a []lua.LValue.
func (a Args) acceptRest(p Param, rest []lua.LValue) error {
	for _, v := range rest {
		if err := a.accept(p, "argument", v); err != nil {
			return err
		}
	}
	a.given[Rest] = rest
	return nil
}

// acceptOptions checks a table, or nil, against the declared options. A value may come through a metatable.
func (a Args) acceptOptions(L *lua.LState, options []Param, given lua.LValue) error {
	if given == lua.LNil {
		given = &lua.LTable{Metatable: lua.LNil}
	}
	fields, isTable := given.(*lua.LTable)
	if !isTable {
		return fmt.Errorf("expected a table of options, as in {%s = …}, got %s",
			options[0].Name, convert.Describe(given))
	}
	for key := range convert.Entries(fields) {
		name, isName := key.(lua.LString)
		if !isName {
			return fmt.Errorf("options need names, as in {%s = …}", options[0].Name)
		}
		if !IsOption(options, string(name)) {
			return fmt.Errorf("unknown option %q; %s", string(name), suggest.Closest(string(name), Names(options)))
		}
	}
	for _, p := range options {
		if err := a.accept(p, "option", L.GetField(fields, p.Name)); err != nil {
			return err
		}
	}
	return nil
}

// IsOption reports whether a table of options may have a name.
// The number of a sample always may, so that a sweep's point can be passed on whole.
func IsOption(options []Param, name string) bool {
	return name == sweep.SampleColumn || slices.ContainsFunc(options, func(p Param) bool { return p.Name == name })
}
