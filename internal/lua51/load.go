package lua51

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"

	"csplua/internal/textio"
)

// MaxScript is the size of the largest script, in bytes.
const MaxScript = 64 << 20

// syntaxFault is a chunk that does not compile.
type syntaxFault struct {
	message    string
	incomplete bool
}

func (e *syntaxFault) Error() string { return e.message }

// Load compiles a chunk. Every way to run code comes through here. The caller holds the lock.
func (vm *VM) Load(source, name string) (*lua.LFunction, error) { return vm.load(source, name, false) }

// LoadEntry is Load for what is typed at a prompt. An expression is returned,
// and an outermost `local` makes a global, so that later entries see it.
func (vm *VM) LoadEntry(source, name string) (*lua.LFunction, error) {
	fn, asExpression := vm.Load("return "+strings.TrimPrefix(source, "="), name)
	if asExpression == nil {
		return fn, nil
	}
	fn, err := vm.load(source, name, true)
	if err != nil && Incomplete(asExpression) {
		return nil, asExpression
	}
	return fn, err
}

// Incomplete reports whether more lines could mend an error of Load.
func Incomplete(err error) bool {
	syntax, ok := errors.AsType[*syntaxFault](err)
	return ok && syntax.incomplete
}

func (vm *VM) load(source, name string, promoteLocals bool) (*lua.LFunction, error) {
	chunk, err := parse.Parse(strings.NewReader(source), name)
	r := &rewriter{chunk: name}
	if err == nil {
		for i := 0; promoteLocals && i < len(chunk); i++ {
			chunk[i] = r.promote(chunk[i])
		}
		r.statements(chunk)
		err = r.err
	}
	if err != nil {
		return nil, syntaxError(err, source, name)
	}
	// The chunk becomes: local operators = ...; return function(...) chunk end
	body := at(r, &ast.FunctionExpr{ParList: &ast.ParList{HasVargs: true}, Stmts: chunk})
	proto, err := lua.Compile([]ast.Stmt{
		r.declare(operatorNames, at(r, &ast.Comma3Expr{})),
		at(r, &ast.ReturnStmt{Exprs: []ast.Expr{body}}),
	}, name)
	if err != nil {
		return nil, syntaxError(err, source, name)
	}
	results, err := vm.Call(context.Background(), vm.root.NewFunctionFromProto(proto), vm.operators...)
	if err != nil {
		return nil, err
	}
	return results[0].(*lua.LFunction), nil
}

func syntaxError(err error, source, name string) error {
	if e, ok := errors.AsType[*lua.CompileError](err); ok {
		return &syntaxFault{message: fmt.Sprintf("%s:%d: %s", name, e.Line, e.Message)}
	}
	e, ok := errors.AsType[*parse.Error](err)
	switch {
	case !ok:
		return &syntaxFault{message: fmt.Sprintf("%s: %v", name, err)}
	case e.Pos.Line == parse.EOF:
		last := strings.Count(strings.TrimRight(source, "\n"), "\n") + 1
		return &syntaxFault{fmt.Sprintf("%s:%d: %s at the end of the input", name, last, e.Message), e.Message != "unterminated string"}
	}
	hint := ""
	if lines := strings.Split(source, "\n"); e.Pos.Line >= 1 && e.Pos.Line <= len(lines) && strings.ContainsAny(lines[e.Pos.Line-1], "\u00a0‘’“”−–") {
		hint = " (the line has a typographic quote, dash or space: retype it in ASCII)"
	}
	return &syntaxFault{message: fmt.Sprintf("%s:%d: %s near %+q%s", name, e.Pos.Line, strings.ToLower(e.Message), e.Token, hint)}
}

// LoadScript is Load for the text of a file, which may open with `#!` and `#SBATCH` lines.
func (vm *VM) LoadScript(source, name string) (*lua.LFunction, error) {
	blanks := 0
	for {
		line, rest, more := strings.Cut(source, "\n")
		if line = strings.TrimSpace(line); !strings.HasPrefix(line, "#") && (line != "" || !more) {
			break
		}
		source, blanks = rest, blanks+1
	}
	return vm.Load(strings.Repeat("\n", blanks)+source, name)
}

// LoadedFiles lists the Lua files that scripts have loaded.
func (vm *VM) LoadedFiles() []string { return vm.loaded }

// SearchBeside makes `require` look in a folder first.
func (vm *VM) SearchBeside(folder string) { vm.beside = folder }

func (vm *VM) locate(path string) string {
	if vm.Locate != nil {
		return vm.Locate(path)
	}
	return path
}

func (vm *VM) loadFile(L *lua.LState, path string) (*lua.LFunction, error) {
	vm.noteInput(L, "lua", path)
	source, err := textio.ReadFile(vm.locate(path), MaxScript)
	if err != nil {
		return nil, err
	}
	vm.loaded = append(vm.loaded, path)
	return vm.LoadScript(source, path)
}

func (vm *VM) openLoaders() {
	L := vm.root
	loaded := func(L *lua.LState, fn *lua.LFunction, err error) int {
		if err != nil {
			return push(L, lua.LNil, lua.LString(err.Error()))
		}
		return push(L, fn)
	}
	require := L.GetGlobal("require")
	vm.override("_G", map[string]lua.LGFunction{
		"loadstring": func(L *lua.LState) int {
			source := checkString(L, 1)
			fn, err := vm.Load(source, chunkName(optString(L, 2, source)))
			return loaded(L, fn, err)
		},
		"load": func(L *lua.LState) int {
			fn, err := vm.Load(readPieces(L), chunkName(optString(L, 2, "=(load)")))
			return loaded(L, fn, err)
		},
		"loadfile": func(L *lua.LState) int {
			fn, err := vm.loadFile(L, checkString(L, 1))
			return loaded(L, fn, err)
		},
		"dofile": func(L *lua.LState) int {
			L.SetTop(1)
			L.Push(vm.mustLoadFile(L, checkString(L, 1)))
			L.Call(0, lua.MultRet)
			return L.GetTop() - 1
		},
		"require": func(L *lua.LState) int {
			name, before := checkString(L, 1), len(vm.loaded)
			push(L, require, lua.LString(name))
			L.Call(1, 1)
			vm.modules[name] = append(vm.modules[name], vm.loaded[before:]...)
			for _, path := range vm.modules[name] {
				vm.noteInput(L, "lua", path)
			}
			return 1
		},
	})
	L.GetField(L.GetGlobal("package"), "loaders").(*lua.LTable).RawSetInt(2, L.NewFunction(vm.searchModule))
}

func (vm *VM) mustLoadFile(L *lua.LState, path string) *lua.LFunction {
	fn, err := vm.loadFile(L, path)
	if err != nil {
		L.RaiseError("%v", err)
	}
	return fn
}

func (vm *VM) searchModule(L *lua.LState) int {
	name := strings.ReplaceAll(checkString(L, 1), ".", string(filepath.Separator))
	paths := []string{filepath.Join(vm.beside, name+".lua"), filepath.Join(vm.beside, name, "init.lua")}
	for pattern := range strings.SplitSeq(L.GetField(L.GetGlobal("package"), "path").String(), ";") {
		paths = append(paths, strings.ReplaceAll(pattern, "?", name))
	}
	for _, path := range paths {
		if _, err := os.Stat(vm.locate(path)); err == nil {
			return push(L, vm.mustLoadFile(L, path))
		}
	}
	return push(L, lua.LString("no file "+strings.Join(paths, "\n\tno file ")))
}

func readPieces(L *lua.LState) string {
	reader := L.CheckFunction(1)
	var source strings.Builder
	for {
		L.Push(reader)
		L.Call(0, 1)
		piece, _ := asString(L.Get(-1))
		if L.Pop(1); piece == "" {
			return source.String()
		}
		source.WriteString(piece)
	}
}

func chunkName(name string) string {
	if strings.HasPrefix(name, "=") || strings.HasPrefix(name, "@") {
		return name[1:]
	}
	if line, _, more := strings.Cut(name, "\n"); more || len(line) > 43 {
		name = line[:min(len(line), 43)] + "..."
	}
	return `[string "` + name + `"]`
}
