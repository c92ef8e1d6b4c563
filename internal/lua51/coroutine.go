package lua51

import (
	"iter"
	"runtime"
	"sync"
	"weak"

	lua "github.com/yuin/gopher-lua"
)

// gopher-lua's coroutines lose values and corrupt their state on errors, so
// these run on Go's own, each as a protected call that can pause.

type coroutine struct {
	handle    weak.Pointer[lua.LState] // the value that scripts hold
	status    string
	scope     *scope
	transfer  []lua.LValue // the values on their way in or out
	thrown    lua.LValue
	next      func() (struct{}, bool)
	stop      func()
	pause     func(struct{}) bool
	abandoned bool
}

// abandonedCoroutines are those whose handles were collected. They are unwound
// later, by a goroutine that holds the lock.
type abandonedCoroutines struct {
	sync.Mutex
	list []*coroutine
}

func (a *abandonedCoroutines) add(co *coroutine) {
	a.Lock()
	defer a.Unlock()
	a.list = append(a.list, co)
}

func (a *abandonedCoroutines) unwind() {
	a.Lock()
	list := a.list
	a.list = nil
	a.Unlock()
	for _, co := range list {
		co.abandoned = true
		co.stop()
	}
}

func (vm *VM) openCoroutine() {
	vm.override("coroutine", map[string]lua.LGFunction{
		"create": func(L *lua.LState) int { return push(L, vm.create(L)) },
		"status": func(L *lua.LState) int { return push(L, lua.LString(scopeOf(L.CheckThread(1)).coroutine.status)) },
		"yield":  yield,
		"resume": func(L *lua.LState) int {
			results, thrown := resume(L, L.CheckThread(1), Arguments(L, 2))
			if thrown != nil {
				return push(L, lua.LFalse, thrown)
			}
			return push(L, lua.LTrue) + push(L, results...)
		},
		"running": func(L *lua.LState) int {
			if co := scopeOf(L).coroutine; co != nil {
				return push(L, co.handle.Value())
			}
			return push(L, lua.LNil)
		},
		"wrap": func(L *lua.LState) int {
			return push(L, L.NewClosure(func(L *lua.LState) int {
				results, thrown := resume(L, L.ToThread(lua.UpvalueIndex(1)), Arguments(L, 1))
				if text, ok := asString(thrown); ok {
					L.RaiseError("%s", text)
				} else if thrown != nil {
					throw(L, thrown)
				}
				return push(L, results...)
			}, vm.create(L)))
		},
	})
}

func (vm *VM) create(L *lua.LState) *lua.LState {
	body := L.CheckFunction(1)
	vm.abandoned.unwind()
	handle := &lua.LState{G: L.G, Env: L.Env}
	co := &coroutine{handle: weak.Make(handle), status: "suspended", scope: &scope{}}
	handle.SetContext(&scope{coroutine: co})
	co.next, co.stop = iter.Pull(func(pause func(struct{}) bool) {
		co.pause = pause
		co.transfer, co.thrown = vm.protect(co.scope, body, co.transfer, nil)
	})
	runtime.AddCleanup(handle, vm.abandoned.add, co)
	return handle
}

func resume(L, handle *lua.LState, args []lua.LValue) (results []lua.LValue, thrown lua.LValue) {
	co := scopeOf(handle).coroutine
	if co.status != "suspended" {
		return nil, lua.LString("cannot resume " + co.status + " coroutine")
	}
	*co.scope = *nested(L)
	if outer := co.scope.coroutine; outer != nil {
		outer.status = "normal"
		defer func() { outer.status = "running" }()
	}
	co.scope.coroutine, co.status, co.transfer = co, "running", args
	_, paused := co.next()
	runtime.KeepAlive(handle)
	if co.status, co.scope.caller = "dead", nil; paused {
		co.status = "suspended"
	}
	rethrowFatal(L)
	return co.transfer, co.thrown
}

func yield(L *lua.LState) int {
	co := scopeOf(L).coroutine
	if co == nil {
		L.RaiseError("attempt to yield from outside a coroutine")
	}
	co.transfer = Arguments(L, 1)
	if !co.pause(struct{}{}) {
		L.RaiseError("abandoned coroutine")
	}
	// Protected calls inside the coroutine now answer to whoever resumed it.
	for s := scopeOf(L); s != co.scope; s = scopeOf(s.caller) {
		s.Context, s.done = co.scope.Context, co.scope.done
	}
	return push(L, co.transfer...)
}
