// Package lua51 mends gopher-lua from outside, so that it computes what Lua 5.1
// computes. The compiler is fed only constructs that it gets right (rewrite.go),
// and the faulty parts of its library are replaced. docs/lua.md lists the
// differences that remain.
package lua51

import (
	"context"
	"io"
	"os"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/rng"
)

// VM is one Lua universe. Any number of goroutines may Call it: they take turns
// on a lock, which a Go function gives up with Unlocked while it computes.
type VM struct {
	Stdout, Stderr io.Writer
	// OnInput, if set, hears of each "lua" file, other "file" or "env" variable that Lua reads.
	OnInput func(ctx context.Context, kind, name string)
	// OnOutput, if set, is called before Lua opens a file for writing or runs a command.
	OnOutput func(L *lua.LState)
	// Locate, if set, maps the path of a Lua file to the file to read in its place.
	Locate func(path string) string

	lock      sync.Mutex
	root      *lua.LState
	idle      []*lua.LState
	operators []lua.LValue
	holes     holeyLists
	abandoned abandonedCoroutines
	beside    string              // the first folder that require searches
	loaded    []string            // every Lua file read so far
	modules   map[string][]string // the files behind each required module
}

func init() {
	// Otherwise the wrapper around each chunk would hide the global `arg`.
	lua.CompatVarArg = false
}

// New returns a VM with the standard library.
func New() *VM {
	vm := &VM{Stdout: os.Stdout, Stderr: os.Stderr, modules: map[string][]string{}}
	vm.root = lua.NewState(lua.Options{
		CallStackSize: 20000, MinimizeStackMemory: true,
		RegistrySize: 128, RegistryGrowStep: 1 << 13, RegistryMaxSize: 1 << 22,
	})
	vm.root.SetGlobal("channel", lua.LNil)
	vm.openOperators()
	vm.openBase()
	vm.openLoaders()
	vm.openCoroutine()
	vm.openTable()
	vm.openString()
	vm.openMath()
	vm.openIO()
	vm.openOS()
	return vm
}

// State gives access to globals and constructors. Never run code on it: use Call.
func (vm *VM) State() *lua.LState { return vm.root }

// override sets functions in one of the global tables.
func (vm *VM) override(table string, functions map[string]lua.LGFunction) {
	vm.root.SetFuncs(vm.root.GetGlobal(table).(*lua.LTable), functions)
}

// Locked runs work while no other goroutine runs Lua.
func (vm *VM) Locked(work func()) {
	vm.lock.Lock()
	defer vm.lock.Unlock()
	work()
}

// Unlocked lets other goroutines run Lua during work, which must touch no Lua value.
func (vm *VM) Unlocked(work func()) {
	vm.lock.Unlock()
	defer vm.lock.Lock()
	work()
}

type randomKey struct{}

// WithRandom gives math.random its own stream for the code that runs under ctx.
func WithRandom(ctx context.Context, stream *rng.Source) context.Context {
	return context.WithValue(ctx, randomKey{}, stream)
}

func (vm *VM) noteInput(L *lua.LState, kind, name string) {
	if vm.OnInput != nil {
		vm.OnInput(L.Context(), kind, name)
	}
}

func (vm *VM) noteOutput(L *lua.LState) {
	if vm.OnOutput != nil {
		vm.OnOutput(L)
	}
}

// push returns values from a Go function.
func push(L *lua.LState, values ...lua.LValue) int {
	for _, v := range values {
		L.Push(v)
	}
	return len(values)
}

// Arguments returns the arguments of a Go function from the given one on.
func Arguments(L *lua.LState, from int) []lua.LValue {
	values := make([]lua.LValue, 0, max(L.GetTop()-from+1, 0))
	for i := from; i <= L.GetTop(); i++ {
		values = append(values, L.Get(i))
	}
	return values
}
