package bindings

import (
	"context"
	"errors"
	"io/fs"
	"regexp"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/lua51"
	"csplua/stdlib"
)

// stdlibPrefix starts the chunk names of the stdlib, whose lines errors skip.
const stdlibPrefix = "[stdlib]"

// A function of the stdlib is declared by its LuaLS annotations.
var (
	annotated  = regexp.MustCompile(`(?m)((?:^---.*\n)+)function (csp\.[\w.]+)\(`)
	annotation = regexp.MustCompile(`^@(param|field|return) (\S+) ?(\S*) ?(.*)`)
	luaTypes   = map[string]lua.LValueType{"number": lua.LTNumber, "integer": lua.LTNumber, "string": lua.LTString, "boolean": lua.LTBool, "function": lua.LTFunction}
)

func (s *Session) loadStdlib() error {
	L := s.vm.State()
	native := L.SetFuncs(L.NewTable(), map[string]lua.LGFunction{
		"fail": func(L *lua.LState) int { return lua51.Raise(L, stdlibPrefix, L.CheckString(1)) },
	})
	for _, f := range nativeFunctions() {
		fn := L.NewFunction(func(L *lua.LState) int { return s.invoke(f, L) })
		s.declared[fn] = f
		native.RawSetString(strings.TrimPrefix(f.name, "csp."), fn)
	}
	s.builtins[native.RawGetString("fail")] = "fail"
	names, err := fs.Glob(stdlib.Files, "*.lua")
	for _, name := range names {
		source, _ := stdlib.Files.ReadFile(name) // just listed
		chunk, err := s.vm.Load(string(source), stdlibPrefix+name)
		if err == nil {
			_, err = s.vm.Call(context.Background(), chunk, native)
		}
		if err != nil {
			return err
		}
		for _, match := range annotated.FindAllStringSubmatch(strings.ReplaceAll(string(source), "\r", ""), -1) {
			f := parseAnnotations(match[2], match[1])
			body, ok := s.lookUp(f.name).(*lua.LFunction)
			if !ok {
				return errors.New(f.name + " is annotated but not defined")
			}
			f.body = body
			s.declare(f)
		}
	}
	return err
}

// parseAnnotations reads a comment block. "@class" starts the options, and an indented line is the example.
func parseAnnotations(name, block string) *function {
	f := &function{name: name, returns: "nil", harmless: true}
	for line := range strings.Lines(block) {
		line = strings.TrimSuffix(strings.TrimPrefix(line, "---"), "\n")
		parts := annotation.FindStringSubmatch(line)
		switch {
		case strings.HasPrefix(line, "     "):
			f.example = strings.TrimSpace(f.example + "\n" + line[5:])
		case parts == nil && !strings.HasPrefix(line, "@"):
			f.summary = strings.TrimSpace(f.summary + line)
		case parts == nil || parts[2] == "options?":
		case parts[1] == "return":
			f.returns = parts[2]
		case parts[1] == "field":
			f.options = append(f.options, annotatedParam(parts[2], parts[3], parts[4]))
		default:
			f.args = append(f.args, annotatedParam(parts[2], parts[3], parts[4]))
		}
	}
	return f
}

func annotatedParam(name, luaType, doc string) param {
	name, optional := strings.CutSuffix(name, "?")
	var types []lua.LValueType
	for alternative := range strings.SplitSeq(luaType, "|") {
		t, simple := luaTypes[alternative]
		if !simple {
			t = lua.LTTable
		}
		types = append(types, t)
	}
	p := raw(name, luaType, doc, types...)
	switch {
	case luaType == "number":
		p = anyNumber(name, doc)
	case luaType == "integer":
		p = integer(name, -unbounded, unbounded, doc)
	case strings.HasPrefix(luaType, `"`):
		p = choice(name, doc, strings.Split(strings.ReplaceAll(luaType, `"`, ""), "|")...)
	}
	p.required = !optional && name != "..."
	return p
}

// lookUp follows a dotted path from the globals, without running any code.
func (s *Session) lookUp(path string) lua.LValue {
	var v lua.LValue = s.vm.State().G.Global
	for _, name := range strings.FieldsFunc(path, func(r rune) bool { return r == '.' || r == ':' }) {
		if o := objectOf(v); o != nil {
			v = s.class(o.class()).RawGetString("methods")
		}
		t, ok := v.(*lua.LTable)
		if !ok {
			return lua.LNil
		}
		v = t.RawGetString(name)
	}
	return v
}
