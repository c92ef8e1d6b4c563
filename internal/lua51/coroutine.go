package lua51

import (
	"iter"
	"runtime"
	"sync"
	"weak"

	lua "github.com/yuin/gopher-lua"
)

// gopher-lua's coroutines lose values and corrupt their state on errors, so
// these run on Go's own (iter.Pull), each as a protected call that can pause.
//
// What a script holds is a handle: an empty thread whose scope points to the
// coroutine. A paused goroutine is never collected, but the handle is, and that
// tells when the goroutine may be ended.

// The results of coroutine.status.
const (
	statusSuspended = "suspended" // not started, or paused in a yield
	statusRunning   = "running"
	statusNormal    = "normal" // waiting for a coroutine that it resumed
	statusDead      = "dead"
)

type coroutine struct {
	handle    weak.Pointer[lua.LState]
	status    string
	scope     *scope       // of the body's thread; each resume fills it anew
	transfer  []lua.LValue // the values on their way in or out
	thrown    lua.LValue   // what ended the body, or nil
	abandoned bool         // the handle is gone, and the body is to unwind

	next  func() (_ struct{}, paused bool) // runs the body until it pauses or ends
	pause func(struct{}) (resumed bool)    // called by the body, to make next return
	stop  func()                           // makes pause return false
}

func (vm *VM) openCoroutine() {
	vm.unended = map[*coroutine]runtime.Cleanup{}
	vm.override("coroutine", map[string]lua.LGFunction{
		"create":  vm.coroutineCreate,
		"resume":  coroutineResume,
		"running": coroutineRunning,
		"status":  coroutineStatus,
		"wrap":    vm.coroutineWrap,
		"yield":   coroutineYield,
	})
}

// coroutineCreate is coroutine.create(f).
func (vm *VM) coroutineCreate(L *lua.LState) int {
	return push(L, vm.newCoroutine(L, L.CheckFunction(1)))
}

// coroutineResume is coroutine.resume(co, ...).
func coroutineResume(L *lua.LState) int {
	results, thrown := resume(L, checkCoroutine(L), Arguments(L, 2))
	return pushProtected(L, results, thrown)
}

// coroutineRunning is coroutine.running().
func coroutineRunning(L *lua.LState) int {
	co := scopeOf(L).coroutine
	if co == nil {
		return push(L, lua.LNil)
	}
	return push(L, co.handle.Value())
}

// coroutineStatus is coroutine.status(co).
func coroutineStatus(L *lua.LState) int {
	co := scopeOf(checkCoroutine(L)).coroutine
	return push(L, lua.LString(co.status))
}

// checkCoroutine returns the first argument as the handle of a coroutine, or raises an error.
func checkCoroutine(L *lua.LState) *lua.LState {
	refuseStandIn(L)
	return L.CheckThread(1)
}

// coroutineWrap is coroutine.wrap(f).
func (vm *VM) coroutineWrap(L *lua.LState) int {
	handle := vm.newCoroutine(L, L.CheckFunction(1))
	return push(L, L.NewClosure(resumeWrapped, handle))
}

// resumeWrapped is the function that coroutine.wrap returns, with the handle as
// its upvalue. It passes errors on, and puts its caller's position before a message.
func resumeWrapped(L *lua.LState) int {
	handle := L.ToThread(lua.UpvalueIndex(1))
	results, thrown := resume(L, handle, Arguments(L, 1))
	if thrown == nil {
		return push(L, results...)
	}
	if message, isText := asString(thrown); isText {
		L.RaiseError("%s", message)
	}
	return throw(L, thrown)
}

// coroutineYield is coroutine.yield(...).
func coroutineYield(L *lua.LState) int {
	co := scopeOf(L).coroutine
	if co == nil {
		L.RaiseError("attempt to yield from outside a coroutine")
	}
	co.transfer = Arguments(L, 1)
	resumed := co.pause(struct{}{})
	if !resumed {
		L.RaiseError("abandoned coroutine")
	}
	// Protected calls inside the coroutine answer from here on to whoever resumed it.
	for s := scopeOf(L); s != co.scope; s = scopeOf(s.caller) {
		s.Context = co.scope.Context
		s.done = co.scope.done
	}
	return push(L, co.transfer...)
}

// newCoroutine returns the handle of a coroutine that has not started.
func (vm *VM) newCoroutine(L *lua.LState, body *lua.LFunction) *lua.LState {
	for _, co := range vm.abandoned.takeAll() {
		vm.unwind(co)
	}

	handle := &lua.LState{G: L.G, Env: L.Env}
	co := &coroutine{handle: weak.Make(handle), status: statusSuspended, scope: &scope{}}
	handle.SetContext(&scope{coroutine: co})
	co.next, co.stop = iter.Pull(func(pause func(struct{}) bool) {
		co.pause = pause
		co.transfer, co.thrown = vm.protect(co.scope, body, co.transfer, nil)
		vm.forget(co)
	})
	vm.unended[co] = runtime.AddCleanup(handle, vm.abandoned.add, co)
	return handle
}

// resume runs a coroutine until it yields, returns or fails. thrown is nil unless it fails.
func resume(L, handle *lua.LState, args []lua.LValue) (results []lua.LValue, thrown lua.LValue) {
	co := scopeOf(handle).coroutine
	if co.status != statusSuspended {
		return nil, lua.LString("cannot resume " + co.status + " coroutine")
	}

	// The body's thread keeps a pointer to its scope, so that is changed in place.
	*co.scope = *nested(L)
	co.scope.coroutine = co
	if outer := scopeOf(L).coroutine; outer != nil {
		outer.status = statusNormal
		defer func() { outer.status = statusRunning }()
	}

	co.status = statusRunning
	co.transfer = args
	_, paused := co.next()
	runtime.KeepAlive(handle) // a running coroutine must not count as abandoned

	co.scope.caller = nil
	co.status = statusDead
	if paused {
		co.status = statusSuspended
	}
	raiseIfStopped(L)
	return co.transfer, co.thrown
}

// abandonedCoroutines are those whose handles were collected. The collector's
// goroutine may run no Lua, so they are unwound later, by one that holds the VM's lock.
type abandonedCoroutines struct {
	lock sync.Mutex
	list []*coroutine
}

func (a *abandonedCoroutines) add(co *coroutine) {
	a.lock.Lock()
	defer a.lock.Unlock()
	a.list = append(a.list, co)
}

func (a *abandonedCoroutines) takeAll() []*coroutine {
	a.lock.Lock()
	defer a.lock.Unlock()
	list := a.list
	a.list = nil
	return list
}

// unwind ends the goroutine of a coroutine, by making the yield that it waits in fail.
func (vm *VM) unwind(co *coroutine) {
	co.abandoned = true
	co.stop()
	vm.forget(co)
}

// forget stops waiting for the handle of an ended coroutine to be collected. If the
// coroutine refers to its own handle that never happens, and the wait would keep the whole VM.
func (vm *VM) forget(co *coroutine) {
	vm.unended[co].Stop()
	delete(vm.unended, co)
}

// endCoroutines unwinds them all. No Lua code may be running.
func (vm *VM) endCoroutines() {
	for co := range vm.unended {
		vm.unwind(co)
	}
}
