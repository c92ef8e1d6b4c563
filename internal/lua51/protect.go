package lua51

import (
	"context"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// An error makes gopher-lua detach the upvalues of every frame on its thread,
// those that catch it included. So each protected call gets a thread of its own.

// scope is the context of a thread, with its place among the other threads.
type scope struct {
	context.Context
	done      <-chan struct{} // cached, because the interpreter asks at every instruction
	caller    *lua.LState
	coroutine *coroutine
	depth     int
}

func (s *scope) Done() <-chan struct{} { return s.done }

func scopeOf(L *lua.LState) *scope { return L.Context().(*scope) }

// nested is the scope of a thread that L waits for.
func nested(L *lua.LState) *scope {
	inner := *scopeOf(L)
	inner.caller = L
	if inner.depth++; inner.depth > 200 {
		L.RaiseError("stack overflow (protected calls and coroutines nest at most 200 deep)")
	}
	return &inner
}

// Error is an error that Lua code raised and did not catch.
type Error struct {
	Value   lua.LValue
	Message string
	Callers []string // "file:line" of each active call, innermost first
}

func (e *Error) Error() string { return e.Message }

// Call runs a Lua function until it returns or ctx ends. The caller holds the lock.
func (vm *VM) Call(ctx context.Context, fn lua.LValue, args ...lua.LValue) ([]lua.LValue, error) {
	failure := &Error{}
	results, thrown := vm.protect(&scope{Context: ctx, done: ctx.Done()}, fn, args, func(L *lua.LState, v lua.LValue) lua.LValue {
		failure.Callers = callers(L, 12)
		return v
	})
	switch {
	case thrown == nil:
		return results, nil
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	}
	failure.Value, failure.Message = thrown, "error object is a "+thrown.Type().String()+" value"
	if text, ok := asString(thrown); ok {
		failure.Message = text
	} else if describe := vm.root.GetMetaField(thrown, "__tostring"); describe != lua.LNil {
		if text, _ := vm.protect(&scope{Context: ctx, done: ctx.Done()}, describe, []lua.LValue{thrown}, nil); len(text) > 0 {
			failure.Message = text[0].String()
		}
	}
	return nil, failure
}

// protect calls fn on another thread. thrown is nil, not lua.LNil, on success.
// handler, if any, sees an error while the failing frames are still there.
func (vm *VM) protect(s *scope, fn lua.LValue, args []lua.LValue, handler func(*lua.LState, lua.LValue) lua.LValue) (results []lua.LValue, thrown lua.LValue) {
	var thread *lua.LState
	if last := len(vm.idle) - 1; last >= 0 {
		thread, vm.idle = vm.idle[last], vm.idle[:last]
	} else {
		thread, _ = vm.root.NewThread()
	}
	thread.SetContext(s)
	thread.Push(thread.NewFunction(func(L *lua.LState) int {
		defer func() {
			switch cause := recover().(type) {
			case nil:
				return
			case *lua.ApiError:
				thrown = cause.Object
			default:
				// Only raising closes the upvalues of the failed frames.
				defer func() { _ = recover() }()
				defer L.RaiseError("")
				thrown = lua.LString(strings.Replace(fmt.Sprint(cause), "lua callstack overflow", "stack overflow", 1))
			}
			if text, ok := thrown.(lua.LString); ok && strings.HasPrefix(string(text), " bad argument") {
				thrown = text[1:] // gopher-lua's empty position
			}
			if handler != nil {
				thrown = handler(L, thrown)
			}
			panic(errUnwind)
		}()
		L.Push(fn)
		push(L, args...)
		L.Call(len(args), lua.MultRet)
		results = Arguments(L, 1)
		return 0
	}))
	// A thread that failed is not used again, as its stack may be in any state.
	if err := thread.PCall(0, 0, nil); err == nil && thrown == nil {
		vm.idle = append(vm.idle, thread)
	}
	return results, thrown
}

var errUnwind = &lua.ApiError{Object: lua.LNil, StackTrace: "-"}

// rethrowFatal keeps a script from catching an interrupt or an exit.
func rethrowFatal(L *lua.LState) {
	if s := scopeOf(L); s.Err() != nil || (s.coroutine != nil && s.coroutine.abandoned) {
		L.RaiseError("interrupted")
	}
}

// throw raises a value as it is, without a position.
func throw(L *lua.LState, v lua.LValue) int {
	L.Error(v, 0)
	return 0
}

// frames visits the active calls from L outwards, across protected calls.
// position is "file:line", or empty for a Go function.
func frames(L *lua.LState, visit func(position string) bool) {
	for ; L != nil; L = scopeOf(L).caller {
		for level := 0; ; level++ {
			frame, ok := L.GetStack(level)
			if !ok {
				break
			}
			_, _ = L.GetInfo("Sl", frame, lua.LNil) // fails only for unknown letters
			// gopher-lua answers with the bottom frame for a level lost to a tail call.
			if _, deeper := L.GetStack(level + 1); frame.What == "main" && !deeper {
				break
			}
			position := ""
			if frame.CurrentLine > 0 {
				position = fmt.Sprintf("%s:%d", frame.Source, frame.CurrentLine)
			}
			if !visit(position) {
				return
			}
		}
	}
}

// callers lists the positions of the innermost Lua calls.
func callers(L *lua.LState, most int) (positions []string) {
	steps := 0
	frames(L, func(position string) bool {
		if position != "" {
			positions = append(positions, position)
		}
		steps++
		return len(positions) < most && steps < 500
	})
	return positions
}

// Raise fails with a message, at the innermost line outside the chunks whose names have the given prefix.
func Raise(L *lua.LState, skipPrefix, message string) int {
	for _, position := range callers(L, 50) {
		if !strings.HasPrefix(position, skipPrefix) {
			return throw(L, lua.LString(position+": "+message))
		}
	}
	return throw(L, lua.LString(message))
}

// Throw passes on an error that Call returned.
func Throw(L *lua.LState, err *Error) int { return throw(L, err.Value) }
