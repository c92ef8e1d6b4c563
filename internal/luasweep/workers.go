package luasweep

import (
	"context"

	"csplua/internal/lua51"
	"csplua/internal/system"
	"csplua/internal/warn"
)

// worker is the Lua state of one job of an isolated sweep.
type worker struct {
	runner  *Runner
	replica *lua51.Replica
	ballast []byte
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

// Lua makes garbage of every number, and Go collects whenever a heap has doubled. On a small heap that is every few
// megabytes, and stops all the jobs each time. So each worker holds some bytes that it never touches.
const (
	ballastBytes   = 16 << 20
	roomForBallast = 16 * ballastBytes // with less free memory than this, a worker does without
)

func newBallast() []byte {
	if system.CheckMemory("ballast", roomForBallast) != nil {
		return nil
	}
	return make([]byte, ballastBytes)
}

// pool has as many workers as there are points at once, or as fit in the memory.
// Its methods are called under the lock of the script's state.
type pool struct {
	start    func(context.Context) (*worker, error) // may give up the lock for a while
	unlocked func(work func())

	idle    chan *worker
	started int
	failure error // of a start, after which no other is tried
}

func newPool(jobs int, start func(context.Context) (*worker, error), unlocked func(work func())) *pool {
	return &pool{start: start, unlocked: unlocked, idle: make(chan *worker, jobs)}
}

// take starts a worker if none is idle. If that fails it waits for one, so that no row is lost to having more jobs.
func (p *pool) take(ctx context.Context) (w *worker, err error) {
	select {
	case w = <-p.idle:
		return w, nil
	default:
	}
	if p.failure == nil {
		if w, err = p.start(ctx); err == nil {
			p.started++
			return w, nil
		}
		p.noteFailure(ctx, err)
	}
	if p.started == 0 {
		return nil, p.failure
	}
	p.unlocked(func() {
		select {
		case w = <-p.idle:
		case <-ctx.Done():
		}
	})
	if w == nil {
		return nil, context.Cause(ctx)
	}
	return w, nil
}

func (p *pool) noteFailure(ctx context.Context, err error) {
	if p.failure == nil && p.started > 0 && ctx.Err() == nil {
		warn.Printf(ctx, "isolate uses %d of the %d jobs: %v", p.started, cap(p.idle), err)
	}
	p.failure = err
}

func (p *pool) giveBack(w *worker) { p.idle <- w }
