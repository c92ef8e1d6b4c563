// Package session runs Lua code with a set of declared modules: it installs them, calls their
// implementations, and turns a failure into a message for the user.
//
// One lock guards all Lua values. A solver runs without it (solve.go), which is what lets the
// points of a sweep compute in parallel. A sweep with `isolate` has a further session for each job.
package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/parallel"
	"csplua/core/store"
	"csplua/core/sweep"
	"csplua/internal/declare"
	"csplua/internal/lua51"
	"csplua/internal/luasweep"
	"csplua/internal/progress"
	"csplua/internal/scriptargs"
	"csplua/internal/warn"
	"csplua/stdlib"
)

// ErrInterrupted is the cause to end a context with on Ctrl-C.
var ErrInterrupted = errors.New("interrupted")

// Options are what a session is made of.
type Options struct {
	Modules []declare.Module
	Natives []declare.Function // the Go functions that only the stdlib calls

	Run    store.Run // the script with its arguments, seed and version
	Folder string    // where `require` looks first
	Engine *sweep.Engine
	Jobs   int

	Stdout, Stderr io.Writer
	Colours        bool // on Stdout
	ProgressBars   bool // on Stderr

	Checkpoints     string // their folder
	CheckpointEvery time.Duration
}

// Session is one Lua state.
type Session struct {
	Host *declare.Host

	options Options
	sweeps  *luasweep.Runner
	streams *declare.Streams // of the code outside any sweep
	warned  sync.Map         // the warnings that were shown
}

// New returns a session with the `csp` table loaded.
func New(o Options) (*Session, error) { return open(o, progress.New(o.Stderr, o.ProgressBars)) }

func open(o Options, display *progress.Display) (*Session, error) {
	host := &declare.Host{
		VM:        lua51.New(),
		Engine:    o.Engine,
		Progress:  display,
		Arguments: &scriptargs.Arguments{Script: o.Run.Script, Source: o.Run.Source, Given: o.Run.Arguments},
		Seed:      o.Run.Seed,
		Colours:   o.Colours,
	}
	s := &Session{Host: host, options: o, streams: declare.NewStreams(o.Run.Seed)}
	var err error
	host.VM.Locked(func() { err = s.install() })
	if err != nil {
		return nil, err
	}
	s.sweeps = luasweep.NewRunner(host, s.spawn)
	host.Sweep = s.sweeps.Run
	s.connectVM()
	return s, nil
}

// spawn makes a further Lua state of the same run, for one job of an isolated sweep.
func (s *Session) spawn() (*luasweep.Runner, error) {
	worker, err := open(s.options, s.Host.Progress)
	if err != nil {
		return nil, err
	}
	return worker.sweeps, nil
}

// connectVM routes what Lua's own library reads and writes.
func (s *Session) connectVM() {
	vm := s.Host.VM
	vm.Stdout = s.Host.Progress.Around(s.options.Stdout)
	vm.Stderr = s.Host.Progress.Around(s.options.Stderr)
	vm.OnInput = func(ctx context.Context, kind, name string) { sweep.NoteInput(ctx, sweep.InputKind(kind), name) }
	vm.OnOutput = func(L *lua.LState) { s.sweeps.HaltIfWaiting(L) }
	vm.OnRequire = s.sweeps.Require
	vm.OnLoad = func(ctx context.Context, chunk *lua.LFunction) {
		s.Host.Arguments.NoteChunk(chunk.Proto)
		s.sweeps.NoteChunk(ctx, chunk)
	}
	vm.SearchBeside(s.options.Folder)
	if share := s.Host.Engine.Share; share != nil {
		vm.Locate = share.Locate
	}
}

func (s *Session) install() error {
	L := s.Host.VM.State()
	library := declare.NewLibrary(L, s.invoke)
	s.Host.Library = library
	for _, module := range s.options.Modules {
		if err := library.Add(module); err != nil {
			return err
		}
	}
	csp := library.LookUp("csp").(*lua.LTable)
	csp.RawSetString("version", lua.LString(s.options.Run.Version))
	csp.RawSetString("seed", declare.SeedToLua(s.options.Run.Seed))
	L.SetField(library.LookUp("package.loaded"), "csp", csp)
	return library.AddStdlib(s.Host.VM, stdlib.Files, s.options.Natives)
}

// Execute calls a compiled chunk. Its source serves to explain an error. The caller holds the lock.
func (s *Session) Execute(
	ctx context.Context, source string, chunk lua.LValue, args ...lua.LValue,
) ([]lua.LValue, error) {
	ctx = parallel.WithJobs(ctx, s.options.Jobs)
	ctx = warn.To(ctx, s.warnOnce)
	ctx, cancel := lua51.WithExit(s.streams.In(ctx))
	defer cancel()
	defer s.sweeps.WarnOfOutdated(ctx)
	results, err := s.Host.VM.Call(ctx, chunk, args...)
	if failure, ok := errors.AsType[*lua51.Error](err); ok {
		err = errors.New(explain(s.Host.Library, failure, source))
	}
	return results, err
}

// Say prints a line on the standard error.
func (s *Session) Say(message string) { fmt.Fprintln(s.Host.VM.Stderr, message) }

func (s *Session) warnOnce(message string) {
	if _, again := s.warned.LoadOrStore(message, true); !again {
		s.Say("warning: " + message)
	}
}

// ForgetWarnings lets each warning be shown once more.
func (s *Session) ForgetWarnings() { s.warned.Clear() }
