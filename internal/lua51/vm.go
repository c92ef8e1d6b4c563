package lua51

import (
	"context"
	"io"
	"os"
	"runtime"
	"sync"

	lua "github.com/yuin/gopher-lua"
)

// The limits of one Lua thread. Its stacks start small and grow, since every
// protected call and every coroutine has a thread.
const (
	maxCallDepth     = 20000
	initialStackSize = 128 // in values, as are the next two
	stackGrowth      = 1 << 13
	maxStackSize     = 1 << 22
)

// The kinds of input that VM.OnInput hears of.
const (
	luaInput  = "lua"
	fileInput = "file"
	envInput  = "env"
)

// VM is one Lua universe. Any number of goroutines may Call it: they take turns
// on a lock, which a Go function gives up with Unlocked while it computes.
type VM struct {
	// Stdout and Stderr take what scripts, and the commands that they start, write.
	Stdout, Stderr io.Writer
	// OnInput, if set, hears of each "lua" file, other "file" or "env" variable that Lua reads.
	OnInput func(ctx context.Context, kind, name string)
	// OnOutput, if set, is called before Lua opens a file for writing or runs a command.
	OnOutput func(L *lua.LState)
	// OnLoad, if set, hears of each chunk that Lua code compiles, from a file or from text.
	OnLoad func(ctx context.Context, chunk *lua.LFunction)
	// OnRequire, if set, is called for each `require`, with a function that does the work
	// under the given context, or under one that adds values to it.
	OnRequire func(ctx context.Context, name string, require func(context.Context))
	// Locate, if set, maps the path of a Lua file to the file to read in its place.
	Locate func(path string) string

	lock      sync.Mutex
	root      *lua.LState   // owns the globals, and runs no code
	idle      []*lua.LState // threads that the next protected calls may take
	operators []lua.LValue  // the values of operatorNames, in that order
	holes     holeyLists
	abandoned abandonedCoroutines
	unended   map[*coroutine]runtime.Cleanup // those that still have a goroutine
	io        *ioLibrary
	catalogue catalogue

	beside  string          // the first folder that require searches
	loaded  []string        // every Lua file read so far
	scratch map[string]bool // the names from os.tmpname, and whether Lua has written each afresh
}

func init() {
	// Otherwise the wrapper around each chunk would hide the global `arg`.
	lua.CompatVarArg = false
}

// New returns a VM with the standard library, which writes to the streams of the process.
func New() *VM {
	vm := &VM{
		Stdout: os.Stdout,
		Stderr: os.Stderr,
	}
	vm.root = lua.NewState(lua.Options{
		CallStackSize:       maxCallDepth,
		MinimizeStackMemory: true,
		RegistrySize:        initialStackSize,
		RegistryGrowStep:    stackGrowth,
		RegistryMaxSize:     maxStackSize,
	})
	vm.root.SetGlobal("channel", lua.LNil) // gopher-lua's own library, which Lua 5.1 lacks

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

// Locked runs work while no other goroutine runs Lua.
func (vm *VM) Locked(work func()) {
	vm.lock.Lock()
	defer vm.lock.Unlock()
	work()
}

// Unlocked lets other goroutines run Lua during work, which must touch no Lua
// value. The caller holds the lock, and holds it again afterwards.
func (vm *VM) Unlocked(work func()) {
	vm.lock.Unlock()
	defer vm.lock.Lock()
	work()
}

// library returns one of the standard global tables, such as "string" or "_G".
func (vm *VM) library(name string) *lua.LTable {
	return vm.root.GetGlobal(name).(*lua.LTable)
}

// override sets functions in a library, and leaves gopher-lua's others there.
func (vm *VM) override(library string, functions map[string]lua.LGFunction) {
	vm.root.SetFuncs(vm.library(library), functions)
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
