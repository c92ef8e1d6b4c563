package lua51

import (
	"bufio"
	"errors"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// gopher-lua's io library splits long lines, misreads "*n" and "*all", and
// creates private files, so this one stands in for it. Writes are not buffered.

type file struct {
	reader *bufio.Reader
	writer io.Writer
	disk   *os.File // nil for a pipe or a standard stream
	finish func() error
	closed bool
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(data []byte) (int, error) { return w(data) }

const fileType = "FILE*"

func wrapFile(L *lua.LState, f *file) lua.LValue {
	return &lua.LUserData{Value: f, Env: L.Env, Metatable: L.GetTypeMetatable(fileType)}
}

func checkFile(L *lua.LState) *file {
	f, ok := L.CheckUserData(1).Value.(*file)
	if !ok {
		L.ArgError(1, "file expected")
	}
	if f.closed {
		L.RaiseError("attempt to use a closed file")
	}
	return f
}

// outcome returns true, or nil with the message, as the io functions do.
func outcome(L *lua.LState, err error) int {
	if err != nil {
		return push(L, lua.LNil, lua.LString(err.Error()), lua.LNumber(1))
	}
	return push(L, lua.LTrue)
}

func (vm *VM) openIO() {
	L := vm.root
	succeed := func(L *lua.LState) int { return outcome(L, nil) }
	closeFile := func(L *lua.LState) int { return outcome(L, checkFile(L).close()) }
	methods := L.SetFuncs(L.NewTypeMetatable(fileType), map[string]lua.LGFunction{
		"close": closeFile, "flush": succeed, "setvbuf": succeed, "read": read, "write": write, "seek": seek,
		"lines": func(L *lua.LState) int { return lines(L, checkFile(L), false) },
	})
	methods.RawSetString("__index", methods)
	input := wrapFile(L, &file{reader: bufio.NewReader(os.Stdin)})
	output := wrapFile(L, &file{writer: writerFunc(func(data []byte) (int, error) { return vm.Stdout.Write(data) })})
	library := L.GetGlobal("io")
	L.SetField(library, "stdin", input)
	L.SetField(library, "stdout", output)
	L.SetField(library, "stderr", wrapFile(L, &file{writer: writerFunc(func(data []byte) (int, error) { return vm.Stderr.Write(data) })}))
	on := func(current *lua.LValue, method lua.LGFunction) lua.LGFunction {
		return func(L *lua.LState) int {
			L.Insert(*current, 1)
			return method(L)
		}
	}
	choose := func(current *lua.LValue, mode string) lua.LGFunction {
		return func(L *lua.LState) int {
			if L.Get(1).Type() == lua.LTString {
				*current = wrapFile(L, vm.mustOpen(L, mode))
			} else if L.Get(1) != lua.LNil {
				checkFile(L)
				*current = L.Get(1)
			}
			return push(L, *current)
		}
	}
	vm.override("io", map[string]lua.LGFunction{
		"read": on(&input, read), "write": on(&output, write), "flush": succeed,
		"input": choose(&input, "r"), "output": choose(&output, "w"),
		"popen": vm.popen, "type": fileKind, "tmpfile": temporaryFile,
		"close": func(L *lua.LState) int {
			L.Push(output) // the default, if there is no argument before it
			return closeFile(L)
		},
		"lines": func(L *lua.LState) int {
			if L.Get(1) == lua.LNil {
				L.Insert(input, 1)
				return lines(L, checkFile(L), false)
			}
			return lines(L, vm.mustOpen(L, "r"), true)
		},
		"open": func(L *lua.LState) int {
			f, err := vm.open(L, optString(L, 2, "r"))
			if err != nil {
				return outcome(L, err)
			}
			return push(L, wrapFile(L, f))
		},
	})
}

var openFlags = map[string]int{
	"r": os.O_RDONLY, "w": os.O_WRONLY | os.O_CREATE | os.O_TRUNC, "a": os.O_WRONLY | os.O_CREATE | os.O_APPEND,
	"r+": os.O_RDWR, "w+": os.O_RDWR | os.O_CREATE | os.O_TRUNC, "a+": os.O_RDWR | os.O_CREATE | os.O_APPEND,
}

func (vm *VM) open(L *lua.LState, mode string) (*file, error) {
	path := checkString(L, 1)
	flags, ok := openFlags[strings.NewReplacer("b", "", "t", "").Replace(mode)]
	if !ok {
		L.ArgError(2, "the mode must be one of "+strings.Join(slices.Sorted(maps.Keys(openFlags)), ", "))
	}
	if flags == os.O_RDONLY {
		vm.noteInput(L, "file", path)
	} else {
		vm.noteOutput(L)
	}
	disk, err := os.OpenFile(path, flags, 0o666)
	if err != nil {
		return nil, err
	}
	return onDisk(disk), nil
}

func onDisk(disk *os.File) *file {
	return &file{reader: bufio.NewReader(disk), writer: disk, disk: disk, finish: disk.Close}
}

func (vm *VM) mustOpen(L *lua.LState, mode string) *file {
	f, err := vm.open(L, mode)
	if err != nil {
		L.RaiseError("%v", err)
	}
	return f
}

func temporaryFile(L *lua.LState) int {
	disk, err := os.CreateTemp("", "lua")
	if err != nil {
		return outcome(L, err)
	}
	_ = os.Remove(disk.Name()) // where an open file cannot go, it stays among the temporary files
	return push(L, wrapFile(L, onDisk(disk)))
}

func (vm *VM) popen(L *lua.LState) int {
	command, f := vm.shell(L, checkString(L, 1)), &file{}
	var pipe io.Closer
	var err error
	if optString(L, 2, "r") == "w" {
		var in io.WriteCloser
		in, err = command.StdinPipe()
		f.writer, pipe = in, in
	} else {
		command.Stdout = nil
		var out io.ReadCloser
		out, err = command.StdoutPipe()
		f.reader, pipe = bufio.NewReader(out), out
	}
	if err = errors.Join(err, command.Start()); err != nil {
		return outcome(L, err)
	}
	f.finish = func() error {
		err := pipe.Close()
		_ = command.Wait() // Lua 5.1 does not report the command's status
		return err
	}
	return push(L, wrapFile(L, f))
}

func fileKind(L *lua.LState) int {
	if data, ok := L.CheckAny(1).(*lua.LUserData); ok {
		if f, ok := data.Value.(*file); ok && f.closed {
			return push(L, lua.LString("closed file"))
		} else if ok {
			return push(L, lua.LString("file"))
		}
	}
	return push(L, lua.LNil)
}
