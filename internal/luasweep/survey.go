package luasweep

import (
	"context"
	"errors"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/bytecode"
	"csplua/internal/convert"
	"csplua/internal/declare"
	"csplua/internal/lua51"
)

// survey finds what the points of an isolated sweep need of the script's state.
//
// What their code plainly reads must be fit to copy, or the sweep is refused. What they only might
// read, as through code that they load, need not be: its stand-in fails the point that does use it.
type survey struct {
	host     *declare.Host
	plan     lua51.Plan
	visited  map[lua.LValue]bool
	queue    []*trail
	refusals map[lua.LValue]string
	first    string // of the refusals
}

func newSurvey(host *declare.Host) *survey {
	s := &survey{host: host, visited: map[lua.LValue]bool{}, refusals: map[lua.LValue]string{}}
	s.plan.Globals = map[string]bool{}
	return s
}

// finish follows all that has been reached, and returns what to copy.
func (s *survey) finish(ctx context.Context) (lua51.Plan, error) {
	if err := s.drain(ctx); err != nil {
		return s.plan, err
	}
	if s.first != "" {
		return s.plan, errors.New(s.first)
	}
	for name, v := range s.host.VM.LibraryChanges() {
		s.reach(trail{value: v, name: name})
	}
	globals := s.host.Library.Globals()
	if globals.Metatable != lua.LNil {
		s.plan.Everything = true // its handlers are given the table
	}
	if err := s.drain(ctx); err != nil {
		return s.plan, err
	}
	if s.plan.Everything {
		s.reachNamed("global ", globals)
		s.reachNamed("module ", s.host.Library.LookUp("package.loaded"))
	}
	refusals := s.refusals
	vm := s.host.VM
	s.plan.Refusal = func(v lua.LValue) string {
		if known := refusals[v]; known != "" {
			return known
		}
		return refusal(vm, &trail{value: v, name: "this value"})
	}
	return s.plan, s.drain(ctx)
}

func (s *survey) reachNamed(prefix string, namespace lua.LValue) {
	if t, isTable := namespace.(*lua.LTable); isTable {
		for name, v := range convert.Entries(t) {
			s.reach(trail{value: v, name: prefix + name.String()})
		}
	}
}

// reach queues a value that has parts, or that may be unfit to copy.
func (s *survey) reach(t trail) {
	switch t.value.(type) {
	case nil, *lua.LNilType, lua.LBool, lua.LNumber, lua.LString:
		return
	}
	if !s.visited[t.value] {
		s.visited[t.value] = true
		s.queue = append(s.queue, new(t))
	}
}

// drain goes breadth first, so that a value is named by the shortest way to it.
func (s *survey) drain(ctx context.Context) error {
	for len(s.queue) > 0 && ctx.Err() == nil {
		next := s.queue[0]
		s.queue = s.queue[1:]
		s.visit(next)
	}
	return context.Cause(ctx)
}

func (s *survey) visit(at *trail) {
	if message := refusal(s.host.VM, at); message != "" {
		s.refusals[at.value] = message
		if s.first == "" {
			s.first = message
		}
		return
	}
	switch v := at.value.(type) {
	case *lua.LTable:
		s.table(at, v)
	case *lua.LFunction:
		s.function(v)
	case *lua.LUserData:
		if !s.host.VM.InLibrary(v.Metatable) {
			s.reach(trail{value: v.Metatable, from: at, name: "<metatable>"})
		}
	}
}

func (s *survey) table(at *trail, t *lua.LTable) {
	if s.host.VM.IsNamespace(t) {
		s.plan.Everything = true
		return
	}
	for key, item := range convert.Entries(t) {
		s.reach(trail{value: key, from: at, name: "<key>"})
		s.reach(trail{value: item, from: at, key: key})
	}
	s.reach(trail{value: t.Metatable, from: at, name: "<metatable>"})
}

// openers are, with the loaders and the debug library, the functions through which code may come to any global.
var openers = []string{"getfenv", "module", "package.seeall"}

func (s *survey) function(fn *lua.LFunction) {
	if !fn.IsG {
		s.code(fn, fn.Proto, fn.Upvalues)
		for _, method := range bytecode.Methods(fn.Proto) {
			s.reach(trail{value: s.host.Library.LookUp("string." + method), name: "string." + method})
		}
		return
	}
	if declared := s.host.Library.Declared(fn); declared != nil && declared.Body != nil {
		s.reach(trail{value: declared.Body, name: declared.Name})
	}
	input, output := s.host.VM.DefaultFiles()
	switch name := s.host.Library.Builtin(fn); {
	case name == "io.read":
		s.reach(trail{value: input, name: "io.input()"})
	case name == "io.write":
		s.reach(trail{value: output, name: "io.output()"})
	case slices.Contains(loaders, name), slices.Contains(openers, name),
		strings.HasPrefix(name, "package.loaders"), strings.HasPrefix(name, "debug.") && name != "debug.traceback":
		s.plan.Everything = true
	}
}

// code follows the reads of a function, or of one inside it. An upvalue is nil where it is a local of an outer one.
func (s *survey) code(fn *lua.LFunction, proto *lua.FunctionProto, upvalues []*lua.Upvalue) {
	onRead := func(read bytecode.Read) {
		switch {
		case read.Upvalue == bytecode.NoUpvalue:
			s.global(fn.Env, read, proto)
		case upvalues[read.Upvalue] != nil:
			s.narrow(&trail{value: upvalues[read.Upvalue].Value(), name: "upvalue " + read.Name, reader: proto}, read)
		}
	}
	onClosure := func(closure bytecode.Closure) {
		shared := make([]*lua.Upvalue, len(closure.Shared))
		for i, index := range closure.Shared {
			if index != bytecode.NoUpvalue {
				shared[i] = upvalues[index]
			}
		}
		s.code(fn, closure.Proto, shared)
	}
	bytecode.Visit(proto, onRead, onClosure)
}

func (s *survey) global(environment *lua.LTable, read bytecode.Read, reader *lua.FunctionProto) {
	s.plan.Globals[read.Name] = true
	s.narrow(&trail{value: environment.RawGetString(read.Name), name: "global " + read.Name, reader: reader}, read)
	if environment.Metatable != lua.LNil {
		s.reach(trail{value: environment, name: "getfenv()", reader: reader}) // its handlers are given the table
	}
}

// narrow reaches only as much of a variable as the code takes from it. A table with a metatable counts whole.
func (s *survey) narrow(at *trail, read bytecode.Read) {
	for _, field := range read.Fields {
		t, isTable := at.value.(*lua.LTable)
		if !isTable || t.Metatable != lua.LNil {
			break
		}
		if s.host.VM.IsNamespace(t) {
			s.plan.Globals[field.String()] = true
		}
		at = &trail{value: t.RawGet(field), from: at, key: field}
	}
	s.reach(*at)
}
