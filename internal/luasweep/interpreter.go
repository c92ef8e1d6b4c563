package luasweep

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/sweep"
	"csplua/core/value"
	"csplua/internal/declare"
	"csplua/internal/digest"
	"csplua/internal/fingerprint"
)

// interpreter is the Lua state as one sweep found it. It implements sweep.Interpreter.
//
// An input must have the same digest when a point notes it as when a later run checks it, which is
// before any point has run. So globals are read from a copy, and each digest is taken only once.
type interpreter struct {
	runner         *Runner
	ctx            context.Context // for warnings
	fingerprints   fingerprint.Maker
	run            fingerprint.Print
	changedModules map[string]bool       // the lazy ones that would come out differently if loaded afresh
	parameters     map[string]lua.LValue // those that are functions, by their labels
	seed           uint64                // of the outermost sweep

	function lua.LValue // run
	asBegun  string     // its digest, with nothing hidden

	// asFound reads the globals with the leftovers, of which some are hidden from the other fingerprints.
	asFound fingerprint.Maker
	hidden  []string

	digests   map[input]string
	untracked untrackedJudge
}

type input struct {
	kind sweep.InputKind
	name string
}

// loaders are the functions of Lua that bring in further code.
var loaders = []string{"require", "dofile", "loadfile", "loadstring", "load"}

// traversals are the functions of Lua that show the order of a table's keys.
var traversals = []string{"pairs", "next", "table.foreach"}

func (r *Runner) newInterpreter(c *declare.Call, parameters map[string]lua.LValue, seed uint64) *interpreter {
	in := &interpreter{
		runner:         r,
		ctx:            c.Context(),
		fingerprints:   *r.fingerprints,
		changedModules: map[string]bool{},
		parameters:     parameters,
		seed:           seed,
		function:       c.Lua("run"),
		digests:        map[input]string{},
	}
	in.fingerprints.Globals = copyTable(c.State, r.host.Library.Globals())
	in.asFound = in.fingerprints
	if !c.Has("name") {
		in.ctx = quietly(in.ctx) // nothing is reused anyway
		return in
	}
	in.run = in.fingerprints.Of(in.ctx, c.Lua("run"))
	in.asBegun = in.run.Digest
	if in.usesAny(loaders) && len(r.leftovers) > 0 {
		in.fingerprints.Globals = copyTable(c.State, in.asFound.Globals)
		in.hidden = r.leftovers.removeFrom(in.fingerprints.Globals)
		in.run = in.fingerprints.Of(in.ctx, c.Lua("run"))
	}
	for name, module := range r.lazyModules {
		in.changedModules[name] = !r.isAsLoaded(in.ctx, name) || !module.inputs.IsCurrent(in, globalsInput) ||
			(module.hasDrawn && module.seed != seed)
	}
	return in
}

// usesAny reports whether run can reach any of some of Lua's own functions.
func (in *interpreter) usesAny(builtins []string) bool {
	return slices.ContainsFunc(builtins, func(name string) bool { return in.run.Builtins[name] })
}

// noteStart notes what every point depends on. The runner is that of the state in which the point runs.
func (in *interpreter) noteStart(ctx context.Context, r *Runner, params value.Record) {
	sweep.NoteInput(ctx, stringsInput, "")
	if in.usesAny(traversals) || in.usesAny(loaders) {
		sweep.NoteInput(ctx, orderInput, "")
	}
	if len(in.parameters) > 0 {
		sweep.NoteInput(ctx, stringsInput, everything)
	}
	for _, parameter := range params {
		if name, isText := parameter.Value.(string); isText && r.member("string", name) != lua.LNil {
			sweep.NoteInput(ctx, stringsInput, name)
		}
	}
}

// noteLeftovers notes the hidden globals that a point may have read, unless the code that it loaded has set them.
func (in *interpreter) noteLeftovers(ctx context.Context, loaded *loadedCode) {
	readsAll := in.run.Globals["_G"] || in.run.Builtins["getfenv"] || loaded.reads["_G"]
	for _, name := range in.hidden {
		if (readsAll || in.run.Globals[name] || loaded.reads[name]) && !loaded.sets[name] {
			sweep.NoteInput(ctx, leftoverInput, name)
		}
	}
}

// Turn takes the Lua lock.
func (in *interpreter) Turn(work func()) { in.runner.host.VM.Locked(work) }

// Parts names the parts of the fingerprint for people.
func (in *interpreter) Parts() value.Record {
	parts := slices.Clone(in.run.Parts)
	for i, part := range parts {
		if part.Name == "" {
			parts[i].Name = "the code of run"
		}
	}
	return parts
}

// Digest reads an input of one of Lua's kinds.
func (in *interpreter) Digest(kind sweep.InputKind, name string) string {
	known, again := in.digests[input{kind, name}]
	if !again {
		known = in.digest(kind, name)
		in.digests[input{kind, name}] = known
	}
	return known
}

func (in *interpreter) digest(kind sweep.InputKind, name string) string {
	switch kind {
	case callInput:
		return in.versionOfCall(name)
	case argumentsInput:
		in.runner.host.Arguments.NoteRead()
		arguments := slices.Sorted(slices.Values(in.runner.host.Arguments.Given))
		return digest.Short(fmt.Appendf(nil, "%q", arguments))
	case moduleInput:
		return in.digestModule(name)
	case globalsInput:
		return in.digestGlobals(strings.Fields(name))
	case orderInput:
		return in.run.Order
	case leftoverInput:
		return in.asFound.OfInput(in.ctx, in.asFound.Globals.RawGetString(name))
	case stringsInput:
		further := strings.Fields(name)
		mentions := func(member string) bool {
			return name == everything || in.run.Words[member] || slices.Contains(further, member)
		}
		return in.fingerprints.OfStringExtensions(in.ctx, mentions)
	}
	return "unknown" // a kind of a later release, which so counts as changed
}

func (in *interpreter) versionOfCall(call string) string {
	name, listed, _ := strings.Cut(strings.TrimSuffix(call, "}"), "{")
	functions := in.runner.host.Library.Functions()
	i := slices.IndexFunc(functions, func(f *declare.Function) bool { return f.Name == name })
	if i < 0 {
		return "unknown"
	}
	options := strings.Split(listed, ",")
	isGiven := func(option string) bool { return listed == everything || slices.Contains(options, option) }
	return strconv.Itoa(functions[i].VersionWith(isGiven))
}

// digestModule takes the value of a module that the script has loaded or that has changed since its
// loading, and else says where it would be found.
func (in *interpreter) digestModule(name string) string {
	r := in.runner
	loaded := r.loadedModule(name)
	if loaded != lua.LNil && (r.lazyModules[name] == nil || in.changedModules[name]) {
		return in.asFound.OfInput(in.ctx, loaded)
	}
	if loader := r.member("package.preload", name); loader != lua.LNil {
		return in.fingerprints.OfInput(in.ctx, loader)
	}
	path, _ := r.host.VM.FindModule(name)
	return "in " + path
}

func (in *interpreter) digestGlobals(paths []string) string {
	var digests []byte
	for _, path := range paths {
		var fields []lua.LValue
		for name := range strings.SplitSeq(path, ".") {
			fields = append(fields, lua.LString(name))
		}
		if fields[0] == lua.LString("arg") {
			in.runner.host.Arguments.NoteRead()
		}
		global := in.fingerprints.Globals.RawGet(fields[0])
		digests = fmt.Append(digests, in.fingerprints.OfInput(in.ctx, global, fields[1:]...))
	}
	// A metatable can supply the globals that are not set.
	digests = fmt.Append(digests, in.fingerprints.OfInput(in.ctx, in.fingerprints.Globals.Metatable))
	return digest.Short(digests)
}

// Describe names an input of one of Lua's kinds for people.
func (in *interpreter) Describe(kind sweep.InputKind, name string) string {
	switch kind {
	case callInput:
		function, _, _ := strings.Cut(name, "{")
		return "the numerical version of " + function
	case argumentsInput:
		return "the script's arguments"
	case moduleInput:
		return "the module " + name
	case globalsInput, leftoverInput:
		if strings.Contains(name, " ") {
			return "a library function that loaded code calls"
		}
		return "the global " + name
	case orderInput:
		return "the order of a table's keys"
	case stringsInput:
		return "a method of strings"
	}
	return "an input of a later release"
}
