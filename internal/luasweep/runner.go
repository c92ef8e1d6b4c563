// Package luasweep runs csp.sweep: it turns a script's tables and functions into a sweep of
// package sweep, and the outcome into rows and a report.
//
// A stored point is reused only if nothing that it depends on has changed. Package fingerprint
// covers what can be read off the function before it runs. All else is noted while a point runs,
// and checked before it is reused: the functions that it calls, and the code that it loads
// (notes.go, modules.go, interpreter.go). The first release did not note these, so its points are judged
// by their code (untracked.go).
//
// Points take turns in the script's Lua state, unless the sweep gives each job a copy (isolate.go).
package luasweep

import (
	"context"
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/parallel"
	"csplua/core/sweep"
	"csplua/core/value"
	"csplua/internal/convert"
	"csplua/internal/declare"
	"csplua/internal/fingerprint"
	"csplua/internal/lua51"
)

// Runner runs the sweeps of one Lua state. Its methods are called under the Lua lock.
type Runner struct {
	host         *declare.Host
	fingerprints *fingerprint.Maker
	spawn        func() (*Runner, error)

	lazyModules map[string]*lazyModule
	// asLoaded has the state in which each module was when it was first required.
	asLoaded  map[string]string
	leftovers leftovers

	// FailedPoints counts those of all the sweeps so far.
	FailedPoints int
	// Stop is what ended the last sweep early, such as a full disk.
	Stop error
}

// NewRunner is called once the library is complete, and before any script has run.
// spawn returns the runner of a fresh state with the same library, and needs no lock.
func NewRunner(host *declare.Host, spawn func() (*Runner, error)) *Runner {
	noteLibrary(host)
	return &Runner{
		spawn:        spawn,
		host:         host,
		fingerprints: fingerprint.NewMaker(host.VM, host.Library),
		lazyModules:  map[string]*lazyModule{},
		asLoaded:     map[string]string{},
		leftovers:    leftovers{},
	}
}

// Run is the body of csp.sweep.
func (r *Runner) Run(c *declare.Call) (any, error) {
	seed := seedOf(c)
	if r.host.Engine.Waiting(c.Context()) && r.mustWait(c) {
		r.HaltIfWaiting(c.State)
	}
	s, err := r.describe(c, seed)
	if err != nil {
		return nil, err
	}
	outcome, err := r.compute(c.Context(), s)
	if err != nil {
		return nil, err
	}
	if !sweep.InPoint(c.Context()) || len(outcome.Failures) > 0 {
		fmt.Fprintln(r.host.VM.Stderr, report(s.Name, outcome))
	}
	if outcome.Incomplete {
		return newPendingRows(c.State), nil
	}
	return outcome.Rows, nil
}

// seedOf is the sweep's own seed, or that of the run. Inside a point it is drawn, like a solver's.
func seedOf(c *declare.Call) uint64 {
	switch {
	case c.Has("seed"):
		return c.Seed()
	case sweep.InPoint(c.Context()):
		return declare.DrawSeed(c.Context())
	}
	return c.Host.Seed
}

// describe turns the options into a sweep.
func (r *Runner) describe(c *declare.Call, seed uint64) (sweep.Sweep, error) {
	points, functions, err := r.listPoints(c)
	if err != nil {
		return sweep.Sweep{}, err
	}
	solver := r.host.Library.Declared(c.Lua("run"))
	if err := checkOptionNames(solver, points); err != nil {
		return sweep.Sweep{}, err
	}
	interpreter := r.newInterpreter(c, functions, outermostSeed(c.Context(), seed))
	s := sweep.Sweep{
		Name:        c.Text("name"),
		Points:      points,
		Code:        interpreter.run.Digest,
		Seed:        seed,
		Force:       c.Boolean("force"),
		IsSolver:    solver != nil,
		Interpreter: interpreter,
		Run: func(ctx context.Context, params value.Record, seed uint64) ([]value.Record, error) {
			return interpreter.evaluate(ctx, r, interpreter.function, params, seed)
		},
	}
	if c.Has("name") && s.Name == "" {
		return s, r.host.Engine.DB.CheckName(s.Name) // the engine would take it for none
	}
	if c.Boolean("isolate") {
		isolation, err := interpreter.isolate(c.Context(), points)
		s.Interpreter = isolation
		s.Run = isolation.runPoint
		return s, err
	}
	return s, nil
}

// evaluate calls the run function at a point, in the state of a runner, and reads the rows that it returns.
func (in *interpreter) evaluate(
	ctx context.Context, r *Runner, run lua.LValue, params value.Record, seed uint64,
) ([]value.Record, error) {
	in.noteStart(ctx, r, params)
	ctx = context.WithValue(ctx, outermostSeedKey{}, in.seed)
	ctx, loaded := watchLoadedCode(ctx)
	defer in.noteLeftovers(ctx, loaded)

	vm := r.host.VM
	results, err := vm.Call(declare.NewStreams(seed).In(ctx), run, convert.ToLua(vm.State(), params))
	returned := convert.First(results)
	if thrown, ok := errors.AsType[*lua51.Error](err); ok {
		return nil, errors.New(thrown.Message) // without the Lua value, which the engine would hold unlocked
	}
	if err != nil || returned == lua.LNil {
		return nil, err
	}
	rows, err := convert.Plain.Rows(returned)
	if err != nil {
		return nil, fmt.Errorf("the result of run: %w", err)
	}
	return rows, nil
}

// compute gives up the Lua lock to the points, and shows their progress.
func (r *Runner) compute(ctx context.Context, s sweep.Sweep) (outcome sweep.Outcome, err error) {
	show, stop := r.host.Progress.Start(title(s.Name))
	defer stop()
	globals := r.host.Library.Globals()
	before := copyTable(r.host.VM.State(), globals)

	r.host.VM.Unlocked(func() { outcome, err = r.host.Engine.Run(parallel.WithProgress(ctx, show), s) })

	if mayBeReused := s.Name != "" && !s.Force; mayBeReused && !sweep.InPoint(ctx) {
		r.leftovers.add(before, globals)
	}
	r.FailedPoints += len(outcome.Failures)
	r.Stop = nil
	if stopped, ok := errors.AsType[*sweep.StopError](err); ok {
		r.Stop = stopped.Cause
	}
	return outcome, err
}
