package bindings

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"hash"
	"slices"
	"strings"

	"github.com/google/uuid"
	lua "github.com/yuin/gopher-lua"

	"csplua/internal/lua51"
)

// fingerprinter digests a function with everything that it can read from
// outside: upvalues and globals, and through them tables and other functions.
// Line numbers are left out, and where the code reads only a.b.c, only that
// field counts, so that unrelated edits change nothing.
type fingerprinter struct {
	*Session
	hash hash.Hash
	seen map[lua.LValue]int
	// waits is set if the value reaches the rows of an incomplete sweep, or could query them.
	waits bool
}

func (s *Session) walk(v lua.LValue) *fingerprinter {
	f := &fingerprinter{Session: s, hash: sha256.New(), seen: map[lua.LValue]int{}}
	f.value(v)
	return f
}

func (s *Session) fingerprint(v lua.LValue) string { return shortDigest(s.walk(v).hash.Sum(nil)) }

func (f *fingerprinter) write(items ...any) { fmt.Fprintln(f.hash, items...) }

func (f *fingerprinter) value(v lua.LValue) {
	switch v := v.(type) {
	case lua.LString:
		f.write("string", len(v), string(v))
		return
	case lua.LNumber:
		f.write(float64(v))
		return
	case lua.LBool, *lua.LNilType, nil:
		f.write(v)
		return
	}
	if index, again := f.seen[v]; again {
		f.write("again", index)
		return
	}
	f.seen[v] = len(f.seen)
	switch v := v.(type) {
	case *lua.LTable:
		f.table(v)
	case *lua.LFunction:
		f.function(v)
	case *lua.LUserData:
		f.waits = f.waits || v.Value == pending{}
		if o := objectOf(v); o != nil {
			f.write(o.digest())
			f.versions(o.class() + ":")
		}
	default:
		f.unknowable("a coroutine")
	}
}

// unknowable makes the fingerprint one that never comes again.
func (f *fingerprinter) unknowable(what string) {
	f.warnOnce("a sweep's run function reads " + what + " from outside, so its points cannot be reused")
	f.write(uuid.NewString())
}

func (f *fingerprinter) table(t *lua.LTable) {
	var keys []lua.LValue
	for key := range entries(t) {
		keys = append(keys, key)
	}
	slices.SortStableFunc(keys, func(a, b lua.LValue) int {
		x, _ := a.(lua.LNumber)
		y, _ := b.(lua.LNumber)
		p, _ := a.(lua.LString)
		q, _ := b.(lua.LString)
		return cmp.Or(cmp.Compare(a.Type(), b.Type()), cmp.Compare(x, y), cmp.Compare(p, q))
	})
	f.write("table", len(keys))
	for _, key := range keys {
		f.value(key)
		f.value(t.RawGet(key))
	}
	f.value(t.Metatable)
}

// versions adds the numerical versions of the functions whose names have a prefix.
func (f *fingerprinter) versions(prefix string) {
	for _, declared := range f.functions {
		if strings.HasPrefix(declared.name, prefix) && declared.version > 1 {
			f.write(declared.name, declared.version)
		}
	}
}

func (f *fingerprinter) function(fn *lua.LFunction) {
	if declared := f.declared[fn]; declared != nil {
		f.waits = f.waits || declared.name == "csp.sql"
		if f.write(declared.name, declared.version); declared.body != nil {
			f.value(declared.body)
		}
		return
	}
	if !fn.IsG {
		upvalues := make([]lua.LValue, len(fn.Upvalues))
		for i, upvalue := range fn.Upvalues {
			if !lua51.IsOperator(fn.Proto.DbgUpvalues[i]) {
				upvalues[i] = upvalue.Value()
			} else {
				upvalues[i] = lua.LString(fn.Proto.DbgUpvalues[i])
			}
		}
		f.code(fn.Proto, upvalues, fn.Env)
		return
	}
	name, known := f.builtins[fn]
	switch f.write(name); {
	case !known:
		f.unknowable("an iterator")
	case name == "require":
		f.versions("")
		f.value(f.lookUp("package.path"))
	case slices.Contains([]string{"dofile", "loadfile", "loadstring", "load", "getfenv"}, name):
		f.value(f.vm.State().G.Global) // code that is not known yet may read any global
	}
}

// instruction decodes gopher-lua's bytecode.
type instruction uint32

func (i instruction) op() int { return int(i >> 26) }
func (i instruction) a() int  { return int(i >> 18 & 0xff) }
func (i instruction) b() int  { return int(i & 0x1ff) }
func (i instruction) c() int  { return int(i >> 9 & 0x1ff) }
func (i instruction) bx() int { return int(i & 0x3ffff) }

// code digests a prototype. An upvalue is nil where it is a local of the function being digested.
func (f *fingerprinter) code(proto *lua.FunctionProto, upvalues []lua.LValue, globals *lua.LTable) {
	f.write("code", proto.NumParameters, proto.IsVarArg, proto.Code)
	for _, constant := range proto.Constants {
		f.value(constant)
	}
	for pc := 0; pc < len(proto.Code); pc++ {
		switch i := instruction(proto.Code[pc]); i.op() {
		case lua.OP_GETUPVAL:
			f.value(narrow(upvalues[i.b()], proto, pc))
		case lua.OP_GETGLOBAL:
			f.value(narrow(globals.RawGet(proto.Constants[i.bx()]), proto, pc))
			f.value(globals.Metatable)
		case lua.OP_CLOSURE:
			inner := proto.FunctionPrototypes[i.bx()]
			captured := make([]lua.LValue, inner.NumUpvalues)
			for j := range captured {
				if pc++; instruction(proto.Code[pc]).op() == lua.OP_GETUPVAL {
					captured[j] = upvalues[instruction(proto.Code[pc]).b()]
				}
			}
			f.code(inner, captured, globals)
		}
	}
}

// narrow follows the constant fields that the instructions after pc take from a value, in place.
func narrow(v lua.LValue, proto *lua.FunctionProto, pc int) lua.LValue {
	const constantBit = 0x100
	register := instruction(proto.Code[pc]).a()
	for _, word := range proto.Code[pc+1:] {
		i := instruction(word)
		t, isTable := v.(*lua.LTable)
		reads := i.op() == lua.OP_GETTABLEKS || i.op() == lua.OP_GETTABLE
		if !isTable || t.Metatable != lua.LNil || !reads || i.a() != register || i.b() != register || i.c()&constantBit == 0 {
			break
		}
		v = t.RawGet(proto.Constants[i.c()&^constantBit])
	}
	return v
}
