package lua51

import (
	"bufio"
	"errors"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"syscall"

	lua "github.com/yuin/gopher-lua"
)

// gopher-lua's io library splits long lines, misreads "*n" and "*all", and
// creates private files, so this one stands in for it.

const (
	// fileType names the metatable of files in Lua's registry.
	fileType = "FILE*"
	// newFilePermissions leaves it to the umask who may read a new file, as C's fopen does.
	newFilePermissions = 0o666
)

// openFlags are the modes of C's fopen.
var openFlags = map[string]int{
	"r":  os.O_RDONLY,
	"w":  os.O_WRONLY | os.O_CREATE | os.O_TRUNC,
	"a":  os.O_WRONLY | os.O_CREATE | os.O_APPEND,
	"r+": os.O_RDWR,
	"w+": os.O_RDWR | os.O_CREATE | os.O_TRUNC,
	"a+": os.O_RDWR | os.O_CREATE | os.O_APPEND,
}

// seekOrigins are the first arguments of file:seek.
var seekOrigins = map[string]int{
	"set": io.SeekStart,
	"cur": io.SeekCurrent,
	"end": io.SeekEnd,
}

// ioLibrary is the state of the io table: the files that its functions use when they are given none.
type ioLibrary struct {
	vm     *VM
	input  lua.LValue
	output lua.LValue
}

// currentWriter writes to whatever a variable holds at the time, since VM.Stdout may be set after New.
type currentWriter struct{ variable *io.Writer }

func (w currentWriter) Write(data []byte) (int, error) { return (*w.variable).Write(data) }

func (vm *VM) openIO() {
	L := vm.root
	methods := L.SetFuncs(L.NewTypeMetatable(fileType), map[string]lua.LGFunction{
		"close":   fileClose,
		"flush":   fileFlush,
		"lines":   fileLines,
		"read":    fileRead,
		"seek":    fileSeek,
		"setvbuf": fileSetVBuf,
		"write":   fileWrite,
	})
	methods.RawSetString("__index", methods)

	stdin := wrapFile(L, &file{reader: bufio.NewReader(os.Stdin)})
	stdout := wrapFile(L, &file{writer: currentWriter{&vm.Stdout}})
	stderr := wrapFile(L, &file{writer: currentWriter{&vm.Stderr}})
	L.SetField(vm.library("io"), "stdin", stdin)
	L.SetField(vm.library("io"), "stdout", stdout)
	L.SetField(vm.library("io"), "stderr", stderr)

	lib := &ioLibrary{vm: vm, input: stdin, output: stdout}
	vm.io = lib
	vm.override("io", map[string]lua.LGFunction{
		"close":   lib.ioClose,
		"flush":   onDefault(&lib.output, fileFlush),
		"input":   lib.selector(&lib.input, "r"),
		"lines":   lib.ioLines,
		"open":    lib.ioOpen,
		"output":  lib.selector(&lib.output, "w"),
		"popen":   lib.ioPopen,
		"read":    onDefault(&lib.input, fileRead),
		"tmpfile": ioTmpFile,
		"type":    ioType,
		"write":   onDefault(&lib.output, fileWrite),
	})
}

// DefaultFiles returns what io.input() and io.output() do.
func (vm *VM) DefaultFiles() (input, output lua.LValue) { return vm.io.input, vm.io.output }

// onDefault makes a function of the io table from a method of files, which it calls on a default file.
func onDefault(current *lua.LValue, method lua.LGFunction) lua.LGFunction {
	return func(L *lua.LState) int {
		L.Insert(*current, 1)
		return method(L)
	}
}

// selector makes io.input or io.output. Given a file, or a path to open in a
// mode, it makes that the default. It returns the default.
func (lib *ioLibrary) selector(current *lua.LValue, mode string) lua.LGFunction {
	return func(L *lua.LState) int {
		switch L.Get(1).Type() {
		case lua.LTNil:
		case lua.LTString, lua.LTNumber:
			*current = wrapFile(L, lib.mustOpen(L, mode))
		default:
			checkFile(L)
			*current = L.Get(1)
		}
		return push(L, *current)
	}
}

// ioClose is io.close([file]).
func (lib *ioLibrary) ioClose(L *lua.LState) int {
	if L.GetTop() == 0 {
		L.Push(lib.output)
	}
	return fileClose(L)
}

// ioLines is io.lines([path]). A file that it opens is closed after its last line.
func (lib *ioLibrary) ioLines(L *lua.LState) int {
	if L.Get(1) == lua.LNil {
		L.Insert(lib.input, 1)
		return fileLines(L)
	}
	f := lib.mustOpen(L, "r")
	return push(L, lineIterator(L, f, f.close))
}

// ioOpen is io.open(path [, mode]).
func (lib *ioLibrary) ioOpen(L *lua.LState) int {
	f, err := lib.open(L, optString(L, 2, "r"))
	return pushOpened(L, f, err)
}

// ioPopen is io.popen(command [, mode]).
func (lib *ioLibrary) ioPopen(L *lua.LState) int {
	command := lib.vm.shellCommand(L, checkString(L, 1))
	start := pipeFrom
	if optString(L, 2, "r") == "w" {
		start = pipeTo
	}
	f, err := start(command)
	return pushOpened(L, f, err)
}

// ioTmpFile is io.tmpfile().
func ioTmpFile(L *lua.LState) int {
	disk, err := os.CreateTemp("", "lua")
	if err != nil {
		return pushStatus(L, err)
	}
	_ = os.Remove(disk.Name()) // where an open file cannot go, it stays among the temporary files
	return push(L, wrapFile(L, diskFile(disk)))
}

// ioType is io.type(v).
func ioType(L *lua.LState) int {
	refuseStandIn(L)
	f, ok := asFile(L.CheckAny(1))
	if !ok {
		return push(L, lua.LNil)
	}
	if f.closed {
		return push(L, lua.LString("closed file"))
	}
	return push(L, lua.LString("file"))
}

// open opens the path that is the first argument, once the VM's hooks have heard of it.
func (lib *ioLibrary) open(L *lua.LState, mode string) (*file, error) {
	path := checkString(L, 1)
	// Binary and text files are the same here.
	mode = strings.NewReplacer("b", "", "t", "").Replace(mode)
	flags, ok := openFlags[mode]
	if !ok {
		modes := slices.Sorted(maps.Keys(openFlags))
		L.ArgError(2, "the mode must be one of "+strings.Join(modes, ", "))
	}

	if flags == os.O_RDONLY {
		lib.vm.noteFile(L, path)
	} else {
		lib.vm.noteOutput(L)
	}
	disk, err := os.OpenFile(path, flags, newFilePermissions)
	if err != nil {
		return nil, err
	}
	f := diskFile(disk)
	if _, isTemporary := lib.vm.scratch[path]; isTemporary && flags&os.O_TRUNC != 0 {
		lib.vm.scratch[path] = true
	}
	if mode == "r+" || mode == "a+" {
		// Such a file is an input only if it is read, and a log that is opened so never is.
		f.beforeRead = func(L *lua.LState) { lib.vm.noteFile(L, path) }
	}
	return f, nil
}

// noteFile reports the reading of a file, unless it is a temporary one that Lua has filled itself.
func (vm *VM) noteFile(L *lua.LState, path string) {
	if !vm.scratch[path] {
		vm.noteInput(L, fileInput, path)
	}
}

// mustOpen is open, but raises its error in Lua.
func (lib *ioLibrary) mustOpen(L *lua.LState, mode string) *file {
	f, err := lib.open(L, mode)
	if err != nil {
		raisef(L, "%v", err)
	}
	return f
}

// fileClose is file:close().
func fileClose(L *lua.LState) int {
	return pushStatus(L, checkFile(L).close())
}

// fileLines is file:lines().
func fileLines(L *lua.LState) int {
	leaveOpen := func() error { return nil }
	return push(L, lineIterator(L, checkFile(L), leaveOpen))
}

// lineIterator returns a function that gives the next line. When there is none, it calls atEnd instead.
func lineIterator(L *lua.LState, f *file, atEnd func() error) *lua.LFunction {
	return L.NewFunction(func(L *lua.LState) int {
		if f.closed {
			raisef(L, "file is already closed")
		}
		line, err := f.read(L, lineFormat)
		if errors.Is(err, io.EOF) {
			line = nil
			err = atEnd()
		}
		if err != nil {
			raisef(L, "%v", err)
		}
		if line == nil {
			return 0
		}
		return push(L, line)
	})
}

// fileRead is file:read(...). It returns a value for each format, up to a nil for the first that finds nothing.
func fileRead(L *lua.LState) int {
	f := checkFile(L)
	formats := Arguments(L, 2)
	if len(formats) == 0 {
		formats = append(formats, lineFormat)
	}
	for i, format := range formats {
		v, err := f.read(L, format)
		if errors.Is(err, io.EOF) {
			L.Push(lua.LNil)
			return i + 1
		}
		if err != nil {
			return pushStatus(L, err)
		}
		L.Push(v)
	}
	return len(formats)
}

// fileSeek is file:seek([origin [, offset]]).
func fileSeek(L *lua.LState) int {
	whence, ok := seekOrigins[optString(L, 2, "cur")]
	if !ok {
		L.ArgError(2, "invalid option")
	}
	f := checkFile(L)
	position, err := f.seek(int64(optInt(L, 3, 0)), whence)
	if err != nil {
		return pushStatus(L, err)
	}
	return push(L, lua.LNumber(position))
}

// fileWrite is file:write(...). It joins its arguments into one write.
func fileWrite(L *lua.LState) int {
	f := checkFile(L)
	out := stringBuilder{state: L}
	for i := 2; i <= L.GetTop(); i++ {
		out.add(checkString(L, i))
	}
	return pushStatus(L, f.write(string(out.value())))
}

// fileFlush is file:flush(), which has no buffer to work on.
func fileFlush(L *lua.LState) int {
	checkFile(L)
	return pushStatus(L, nil)
}

// fileSetVBuf is file:setvbuf(mode [, size]). Writes stay unbuffered in every mode.
func fileSetVBuf(L *lua.LState) int {
	checkFile(L)
	if !slices.Contains([]string{"no", "full", "line"}, checkString(L, 2)) {
		L.ArgError(2, "invalid option")
	}
	return pushStatus(L, nil)
}

// asFile returns what stands behind a Lua file, open or closed.
func asFile(v lua.LValue) (f *file, ok bool) {
	data, ok := v.(*lua.LUserData)
	if !ok {
		return nil, false
	}
	f, ok = data.Value.(*file)
	return f, ok
}

// DescribeFile names a userdata for an error message, and says of a file whether it is open.
func DescribeFile(v *lua.LUserData) string {
	switch f, isFile := asFile(v); {
	case !isFile:
		return "a userdata"
	case f.closed:
		return "a closed file"
	}
	return "an open file"
}

// wrapFile makes the Lua value of a file.
func wrapFile(L *lua.LState, f *file) lua.LValue {
	return &lua.LUserData{Value: f, Env: L.Env, Metatable: L.GetTypeMetatable(fileType)}
}

// checkFile returns the first argument as an open file, or raises an error.
func checkFile(L *lua.LState) *file {
	refuseStandIn(L)
	f, ok := asFile(L.Get(1))
	if !ok {
		L.ArgError(1, "file expected")
	}
	if f.closed {
		raisef(L, "attempt to use a closed file")
	}
	return f
}

// pushStatus returns true, or nil, the message and the system's number of the error, as the io functions do.
func pushStatus(L *lua.LState, err error) int {
	if err == nil {
		return push(L, lua.LTrue)
	}
	number, ok := errors.AsType[syscall.Errno](err)
	if !ok {
		number = syscall.EBADF // the file is not of the kind that can do this
	}
	return push(L, lua.LNil, lua.LString(err.Error()), lua.LNumber(number))
}

// pushOpened returns a file, or the failure to open it.
func pushOpened(L *lua.LState, f *file, err error) int {
	if err != nil {
		return pushStatus(L, err)
	}
	return push(L, wrapFile(L, f))
}
