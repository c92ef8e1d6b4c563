package luasweep

import (
	"context"
	"maps"

	lua "github.com/yuin/gopher-lua"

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
// is stored exactly as it would be without isolation. All fields are guarded by that state's lock.
type isolation struct {
	*interpreter
	plan lua51.Plan
	idle []*worker

	// hasBegun is set before the first point runs, and so may be read by points without the lock.
	hasBegun bool
}

// worker is the state of one job.
type worker struct {
	runner  *Runner
	replica *lua51.Replica
	ballast []byte
}

// Lua makes garbage of every number, and Go collects whenever a heap has doubled. On a small heap that is every few
// megabytes, and stops all the jobs each time. So each worker holds some bytes that it never touches.
const (
	ballastBytes   = 16 << 20
	roomForBallast = 16 * ballastBytes // with less free memory than this, a worker does without
)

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
	return &isolation{interpreter: in, plan: plan}, err
}

// Digest is asked in a turn while the stored points are judged, and from then on by points, which have no lock.
func (i *isolation) Digest(kind sweep.InputKind, name string) (digest string) {
	if !i.hasBegun {
		return i.interpreter.Digest(kind, name)
	}
	i.Turn(func() { digest = i.interpreter.Digest(kind, name) })
	return digest
}

// KeepsState is false, since no point sees what another has done.
func (*isolation) KeepsState(value.Record) bool { return false }

// runPoint is called in a turn, which it gives up while the point runs.
func (i *isolation) runPoint(ctx context.Context, params value.Record, seed uint64) (rows []value.Record, err error) {
	if !i.hasBegun {
		i.hasBegun = true // only once, since other points may be reading it
	}
	w, err := i.takeWorker(ctx)
	if err != nil {
		return nil, err
	}
	twins, err := w.replica.Copy(ctx, append(convert.Labelled(params), i.function)...)
	if err != nil {
		return nil, err
	}
	function := twins[len(twins)-1]
	params = convert.WithLabelled(params, twins).(value.Record)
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
	i.idle = append(i.idle, w)
	return rows, err
}

// takeWorker makes a worker only if none is idle, so that there are as many as there are points at once.
func (i *isolation) takeWorker(ctx context.Context) (*worker, error) {
	if last := len(i.idle) - 1; last >= 0 {
		w := i.idle[last]
		i.idle = i.idle[:last]
		return w, nil
	}
	w := &worker{}
	var err error
	vm := i.runner.host.VM
	vm.Unlocked(func() { w.runner, err = i.runner.spawn() })
	if err != nil {
		return nil, err
	}
	if system.CheckMemory("ballast", roomForBallast) == nil {
		w.ballast = make([]byte, ballastBytes)
	}
	w.replica, err = vm.CopyTo(ctx, w.runner.host.VM, i.plan)
	return w, err
}

// inheritModules makes a worker's runner know the modules as the script's does, and forget those of its last point.
func (r *Runner) inheritModules(script *Runner) {
	r.asLoaded = maps.Clone(script.asLoaded)
	r.lazyModules = maps.Clone(script.lazyModules)
	maps.DeleteFunc(r.lazyModules, func(_ string, module *lazyModule) bool { return !module.isLoaded() })
}

// reportTo passes on what concerns the whole run.
func (w *worker) reportTo(script *Runner) {
	w.replica.ReportFiles()
	script.FailedPoints += w.runner.FailedPoints // of sweeps inside the point
	w.runner.FailedPoints = 0
	if w.runner.host.Arguments.CheckAfterRun() == nil {
		script.host.Arguments.NoteRead()
	}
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
