package luasweep

import (
	"context"
	"maps"
	"sync/atomic"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/parallel"
	"csplua/core/sweep"
	"csplua/core/value"
	"csplua/internal/convert"
	"csplua/internal/declare"
	"csplua/internal/lua51"
	"csplua/internal/system"
)

// isolation runs the points of a sweep in Lua states of their own, one for each job. Each has a copy of what the
// points can reach (survey.go), which is put back after every point, so no result depends on who computed what.
//
// The script's own state stays the interpreter. It gives the fingerprint and the digest of every input, so a point
// is stored exactly as it would be without isolation. That state's lock guards the fields.
type isolation struct {
	*interpreter
	plan    lua51.Plan
	workers *pool
	// copyBytes is what the last worker's copy took.
	copyBytes float64
	hasBegun  atomic.Bool // whether any point has
}

// mostKeptParameters bounds the functions and graphs among the parameters that a worker keeps between
// points. Each takes a moment to check after every point, so further ones are copied when they come up.
const mostKeptParameters = 1000

// isolate refuses a sweep whose function or parameters cannot be copied.
func (in *interpreter) isolate(ctx context.Context, points []sweep.Point) (*isolation, error) {
	s := newSurvey(in.runner.host)
	s.reach(trail{value: in.function, name: "run"})
	kept := []lua.LValue{in.function}
	for _, point := range points {
		for _, parameter := range point.Params() {
			for _, v := range convert.Labelled(parameter.Value) {
				if !s.visited[v] && len(kept) <= mostKeptParameters {
					kept = append(kept, v)
				}
				s.reach(trail{value: v, name: "parameter " + parameter.Name})
			}
		}
	}
	plan, err := s.finish(ctx)
	plan.Values = kept
	i := &isolation{interpreter: in, plan: plan}
	i.workers = newPool(parallel.Jobs(ctx), i.newWorker, in.runner.host.VM.Unlocked)
	return i, err
}

// Digest is asked in a turn while the stored points are judged, and from then on by points, which have no lock.
func (i *isolation) Digest(kind sweep.InputKind, name string) (digest string) {
	if !i.hasBegun.Load() {
		return i.interpreter.Digest(kind, name)
	}
	i.Turn(func() { digest = i.interpreter.Digest(kind, name) })
	return digest
}

// KeepsState is false, since no point sees what another has done.
func (*isolation) KeepsState(value.Record) bool { return false }

// runPoint is called in a turn, which it gives up while the point runs.
func (i *isolation) runPoint(ctx context.Context, params value.Record, seed uint64) (rows []value.Record, err error) {
	i.hasBegun.Store(true)
	w, err := i.workers.take(ctx)
	if err != nil {
		return nil, err
	}
	defer i.workers.giveBack(w)
	twins, err := w.replica.Copy(ctx, append([]lua.LValue{i.function}, convert.Labelled(params)...)...)
	if err != nil {
		return nil, err
	}
	function := twins[0]
	params = convert.WithLabelled(params, twins[1:]).(value.Record)
	w.runner.inheritModules(i.runner)

	// A point that holds this sweep hears of the loaded code afterwards, under its own lock.
	pointCtx, loaded := watchLoadedCode(withoutLoadedCode(ctx))
	i.runner.host.VM.Unlocked(func() {
		w.runner.host.VM.Locked(func() {
			rows, err = i.evaluate(pointCtx, w.runner, function, params, seed)
			w.replica.Reset()
		})
	})
	loadedCodeOf(ctx).add(loaded.reads, nil)
	w.reportTo(i.runner)
	return rows, err
}

// newWorker gives up the turn while it sets up a state, and then copies into that.
func (i *isolation) newWorker(ctx context.Context) (w *worker, err error) {
	w = &worker{}
	vm := i.runner.host.VM
	vm.Unlocked(func() { w.runner, err = i.runner.spawn() })
	if err != nil {
		return nil, err
	}
	// A copy that ran out of memory half-way would meanwhile leave none to the points that are running.
	if err := system.CheckMemory("another copy of the script's tables", i.copyBytes); err != nil {
		return nil, err
	}
	i.plan.Unfinished = i.runner.loadingElsewhere(ctx)
	w.replica, err = vm.CopyTo(ctx, w.runner.host.VM, i.plan)
	if err != nil {
		return nil, err
	}
	i.copyBytes = w.replica.Bytes()
	w.ballast = newBallast()
	return w, nil
}

// loadingElsewhere has the modules that other points than that of ctx are in the middle of loading.
func (r *Runner) loadingElsewhere(ctx context.Context) map[string]bool {
	names := map[string]bool{}
	for name, module := range r.lazyModules {
		names[name] = module.isLoadingElsewhere(ctx)
	}
	return names
}

// inheritModules makes a worker's runner know the modules as the script's does, and forget those of its last point.
func (r *Runner) inheritModules(script *Runner) {
	r.asLoaded = maps.Clone(script.asLoaded)
	r.lazyModules = maps.Clone(script.lazyModules)
	maps.DeleteFunc(r.lazyModules, func(_ string, module *lazyModule) bool { return !module.isLoaded() })
}

// noteLibrary lets a state be copied, or take a copy.
func noteLibrary(host *declare.Host) {
	var bodies []lua.LValue
	for _, f := range host.Library.Functions() {
		if f.Body != nil {
			bodies = append(bodies, f.Body)
		}
	}
	host.VM.NoteLibrary(bodies)
}
