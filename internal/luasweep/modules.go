package luasweep

import (
	"context"
	"crypto/sha256"
	"encoding/binary"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/rng"
	"csplua/core/sweep"
	"csplua/internal/declare"
)

// lazyModule is a module that only points have required. Lua loads it once, for the first of
// them, so what it read as it loaded is kept and passed on to the others.
type lazyModule struct {
	inputs sweep.Memo
	code   *loadedCode
	loaded chan struct{} // closed once the loading has ended, well or not

	seed     uint64 // of the sweep that loaded it
	hasDrawn bool   // whether it drew random numbers as it loaded
}

func (m *lazyModule) isLoaded() bool {
	select {
	case <-m.loaded:
		return true
	default:
		return false
	}
}

// isLoadingElsewhere is false for the code of the module itself, which may wrongly require it.
func (m *lazyModule) isLoadingElsewhere(ctx context.Context) bool {
	return !m.isLoaded() && !loadedCodeOf(ctx).isInside(m.code)
}

// Require wraps each call of `require`.
//
// A module counts by its value, as any table would, if the script has required it, or anything has changed it
// or a global that it read. Otherwise it counts by all that it read as it loaded, so that it makes no difference
// whether an earlier sweep has loaded it already.
func (r *Runner) Require(ctx context.Context, name string, require func(context.Context)) {
	if !sweep.InPoint(ctx) {
		r.requireForScript(ctx, name, require)
		return
	}
	sweep.NoteInput(ctx, moduleInput, name)
	if module := r.lazyModules[name]; module != nil {
		r.awaitLoading(ctx, module)
	}
	if lua.LVIsFalse(r.loadedModule(name)) {
		r.loadForPoint(ctx, name, require)
		return
	}
	if module := r.lazyModules[name]; module != nil {
		module.inputs.Replay(ctx)
		loadedCodeOf(ctx).add(module.code.reads, module.code.sets)
	}
	require(ctx)
}

// awaitLoading lets another point finish a module that has given up the lock as it loads, by calling a solver.
// Lua would take the half-loaded module for one that requires itself.
func (r *Runner) awaitLoading(ctx context.Context, module *lazyModule) {
	if !module.isLoadingElsewhere(ctx) {
		return
	}
	r.host.VM.Unlocked(func() {
		select {
		case <-module.loaded:
		case <-ctx.Done():
		}
	})
}

func (r *Runner) loadForPoint(ctx context.Context, name string, require func(context.Context)) {
	module := &lazyModule{loaded: make(chan struct{}), seed: outermostSeed(ctx, 0)}
	defer close(module.loaded)
	r.lazyModules[name] = module
	ctx, module.code = watchLoadedCode(module.inputs.Record(ctx))
	// Any point may be the first to get here, so the module must not draw from that point's streams.
	streams := moduleStreams(module.seed, name)
	unused := *streams
	require(streams.In(ctx))
	module.hasDrawn = *streams != unused
	r.asLoaded[name] = r.stateOf(ctx, name)
}

func moduleStreams(sweepSeed uint64, name string) *declare.Streams {
	sum := sha256.Sum256([]byte("module " + name))
	return declare.NewStreams(rng.Derive(sweepSeed, binary.LittleEndian.Uint64(sum[:])))
}

type outermostSeedKey struct{}

// outermostSeed is the seed of the outermost sweep whose point runs under ctx, or else a given one.
func outermostSeed(ctx context.Context, otherwise uint64) uint64 {
	if seed, inPoint := ctx.Value(outermostSeedKey{}).(uint64); inPoint {
		return seed
	}
	return otherwise
}

func (r *Runner) requireForScript(ctx context.Context, name string, require func(context.Context)) {
	delete(r.lazyModules, name)
	require(ctx)
	if r.asLoaded[name] == "" {
		r.asLoaded[name] = r.stateOf(ctx, name)
	}
}

// stateOf digests a loaded module, apart from the globals that it reads.
func (r *Runner) stateOf(ctx context.Context, name string) string {
	withoutGlobals := *r.fingerprints
	withoutGlobals.Globals = r.host.VM.State().NewTable()
	return withoutGlobals.OfInput(quietly(ctx), r.loadedModule(name))
}

// isAsLoaded reports whether nothing has changed a module since it was loaded.
func (r *Runner) isAsLoaded(ctx context.Context, name string) bool {
	return r.stateOf(ctx, name) == r.asLoaded[name]
}

// loadedModule is package.loaded[name].
func (r *Runner) loadedModule(name string) lua.LValue { return r.member("package.loaded", name) }

func (r *Runner) member(table, name string) lua.LValue {
	if t, isTable := r.host.Library.LookUp(table).(*lua.LTable); isTable {
		return t.RawGetString(name)
	}
	return lua.LNil
}
