package lua51

import (
	"context"
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// Plan says what a Replica takes besides the library, which it always has as the script left it.
type Plan struct {
	// Values are copied with all that they hold.
	Values []lua.LValue
	// Globals are those of the script's own to copy. Everything stands for them all, and for its modules.
	Globals    map[string]bool
	Everything bool
	// Unfinished are the modules to leave out even so, since other code is still loading them.
	Unfinished map[string]bool
	// Refusal is asked about each coroutine, userdata and Go function outside the library. It returns the
	// error that any use of the value is to raise, or "" for a userdata whose Value both VMs may share.
	Refusal func(lua.LValue) string
}

// Replica is a copy of a script's values in another VM, which can be put back as it was made.
// The copy is exact: in what is shared, in the order of keys, and in the length of lists with holes.
// Strings and compiled code never change, and serve both VMs.
type Replica struct {
	from, to *VM
	plan     Plan

	twins    map[any]any // of tables, functions, userdata and upvalues
	recent   []any       // those that got their twins since the last Reset
	unfilled []any       // those whose twins are still empty; a list, since data may nest to any depth
	budget   budget

	saved snapshot
}

// CopyTo copies into a fresh VM with the same library. The caller holds the lock of vm, and is alone in using target.
func (vm *VM) CopyTo(ctx context.Context, target *VM, plan Plan) (*Replica, error) {
	r := &Replica{from: vm, to: target, plan: plan, twins: map[any]any{}}
	for i, object := range vm.catalogue.objects {
		r.pair(object, target.catalogue.objects[i])
	}
	metatables := typeMetatables(target.root)
	for kind, metatable := range typeMetatables(vm.root) {
		metatables[kind] = r.twin(metatable)
	}
	target.withholdStdin()
	target.io.input = r.twin(vm.io.input)
	target.io.output = r.twin(vm.io.output)
	target.scratch = maps.Clone(vm.scratch)
	if _, err := r.Copy(ctx, plan.Values...); err != nil {
		return nil, err
	}
	r.saved = target.snapshot()
	for _, object := range r.recent {
		if err := r.budget.spend(ctx, bytesToSave(object)); err != nil {
			return nil, err
		}
		r.saved.add(r.twins[object])
	}
	r.recent = nil
	return r, nil
}

// Bytes estimates the memory that a fresh Replica has taken.
func (r *Replica) Bytes() float64 { return r.budget.spent }

// Copy returns the twins of some values. Those that the plan does not
// cover are made now, and last until Reset. The caller holds the lock of the original.
func (r *Replica) Copy(ctx context.Context, values ...lua.LValue) ([]lua.LValue, error) {
	twins := r.twinsOf(values)
	for len(r.unfilled) > 0 {
		last := len(r.unfilled) - 1
		original := r.unfilled[last]
		r.unfilled = r.unfilled[:last]
		if err := r.budget.spend(ctx, bytesToCopy(original)); err != nil {
			r.forgetRecent()
			return nil, err
		}
		r.fill(original)
	}
	return twins, nil
}

// Reset undoes all that code has done in the copy. The caller holds the lock of the copy.
func (r *Replica) Reset() {
	r.saved.restore()
	r.forgetRecent()
}

func (r *Replica) forgetRecent() {
	for _, object := range r.recent {
		delete(r.twins, object)
	}
	r.recent = nil
	r.unfilled = nil
}

// ReportFiles adds the files that the copy has loaded to the LoadedFiles of the original, whose lock the caller holds.
func (r *Replica) ReportFiles() {
	for _, path := range r.to.loaded {
		if !slices.Contains(r.from.loaded, path) {
			r.from.loaded = append(r.from.loaded, path)
		}
	}
	r.to.loaded = nil
}

func (r *Replica) pair(original, twin any) {
	r.twins[original] = twin
	r.recent = append(r.recent, original)
	r.unfilled = append(r.unfilled, original)
}

// twin returns what stands for a value in the copy. A new one is empty until it is filled.
func (r *Replica) twin(v lua.LValue) lua.LValue {
	switch v.(type) {
	case nil, *lua.LNilType, lua.LBool, lua.LNumber, lua.LString:
		return v
	}
	if r.twins[v] == nil {
		r.begin(v)
	}
	return r.twins[v].(lua.LValue)
}

func (r *Replica) begin(v lua.LValue) {
	if _, isTable := v.(*lua.LTable); isTable {
		r.pair(v, &lua.LTable{})
		return
	}
	if fn, isFunction := v.(*lua.LFunction); isFunction && !fn.IsG {
		r.pair(v, &lua.LFunction{Proto: fn.Proto})
		return
	}
	if refusal := r.plan.Refusal(v); refusal != "" {
		r.twins[v] = r.to.newStandIn(v, refusal)
		r.recent = append(r.recent, v)
		return
	}
	data := v.(*lua.LUserData)
	if data.Metatable == nil {
		r.twins[v] = v // gopher-lua's mark of a module that has not finished loading, which all its states share
		return
	}
	r.pair(v, &lua.LUserData{Value: data.Value})
}

func (r *Replica) twinsOf(values []lua.LValue) []lua.LValue {
	twins := slices.Clone(values)
	for i, v := range values {
		twins[i] = r.twin(v)
	}
	return twins
}

func (r *Replica) twinOfEnvironment(t *lua.LTable) *lua.LTable {
	if t == nil {
		return nil
	}
	return r.twin(t).(*lua.LTable)
}

func (r *Replica) fill(original any) {
	switch twin := r.twins[original].(type) {
	case *lua.LTable:
		r.fillTable(twin, original.(*lua.LTable))
	case *lua.LFunction:
		r.fillFunction(twin, original.(*lua.LFunction))
	case *lua.LUserData:
		data := original.(*lua.LUserData)
		twin.Metatable = r.twin(data.Metatable)
		twin.Env = r.twinOfEnvironment(data.Env)
	case *lua.Upvalue:
		twin.SetValue(r.twin(original.(*lua.Upvalue).Value()))
	}
}

func (r *Replica) fillFunction(twin, original *lua.LFunction) {
	twin.Env = r.twinOfEnvironment(original.Env)
	twin.Upvalues = make([]*lua.Upvalue, len(original.Upvalues))
	for i, upvalue := range original.Upvalues {
		if r.twins[upvalue] == nil {
			r.pair(upvalue, &lua.Upvalue{})
		}
		twin.Upvalues[i] = r.twins[upvalue].(*lua.Upvalue)
	}
}

func (r *Replica) fillTable(twin, original *lua.LTable) {
	from, to := fieldsOf(original), fieldsOf(twin)
	*to = tableFields{Metatable: r.twin(from.Metatable), array: r.twinsOf(from.array), keys: r.twinsOf(from.keys)}
	if size, hasHoles := r.from.holes.sizeOf(original); hasHoles {
		r.to.holes.add(twin, size)
	}
	if from.keys == nil {
		return
	}
	to.strdict = make(map[string]lua.LValue, len(from.strdict))
	to.k2i = make(map[lua.LValue]int, len(from.keys))
	isNamespace := r.from.IsNamespace(original)
	for i, key := range from.keys {
		to.k2i[to.keys[i]] = i
		if !isNamespace || r.takes(original, key) {
			twin.RawSetH(to.keys[i], r.twin(original.RawGetH(key)))
		}
	}
}

// takes reports whether a global or a module belongs in the copy.
func (r *Replica) takes(namespace *lua.LTable, key lua.LValue) bool {
	switch {
	case !r.from.isScriptsOwn(namespace, key):
		return true
	case namespace != r.from.root.G.Global && r.plan.Unfinished[key.String()]:
		return false
	}
	return r.plan.Everything || r.plan.Globals[key.String()]
}
