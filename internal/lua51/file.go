package lua51

import (
	"errors"
	"io"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (f *file) close() error {
	if f.finish == nil {
		return errors.New("cannot close a standard file")
	}
	f.closed = true
	return f.finish()
}

// moveTo seeks, allowing for what the reader has fetched ahead.
func (f *file) moveTo(offset int64, whence int) (int64, error) {
	if f.disk == nil {
		return 0, errors.New("illegal seek")
	}
	if whence == io.SeekCurrent {
		offset -= int64(f.reader.Buffered())
	}
	f.reader.Reset(f.disk)
	return f.disk.Seek(offset, whence)
}

func seek(L *lua.LState) int {
	whence, ok := map[string]int{"set": io.SeekStart, "cur": io.SeekCurrent, "end": io.SeekEnd}[optString(L, 2, "cur")]
	if !ok {
		L.ArgError(2, "invalid option")
	}
	position, err := checkFile(L).moveTo(int64(optInt(L, 3, 0)), whence)
	if err != nil {
		return outcome(L, err)
	}
	return push(L, lua.LNumber(position))
}

func write(L *lua.LState) int {
	f := checkFile(L)
	var text []byte
	for i := 2; i <= L.GetTop(); i++ {
		text = append(text, checkString(L, i)...)
	}
	if f.writer == nil {
		return outcome(L, errors.New("the file is not open for writing"))
	}
	if f.disk != nil && f.reader.Buffered() > 0 {
		if _, err := f.moveTo(0, io.SeekCurrent); err != nil {
			return outcome(L, err)
		}
	}
	_, err := f.writer.Write(text)
	return outcome(L, err)
}

func read(L *lua.LState) int {
	f, formats := checkFile(L), Arguments(L, 2)
	if len(formats) == 0 {
		formats = append(formats, lua.LString("*l"))
	}
	for i, format := range formats {
		v, err := f.read(format)
		if errors.Is(err, io.EOF) {
			return i + push(L, lua.LNil)
		} else if err != nil {
			return outcome(L, err)
		}
		L.Push(v)
	}
	return len(formats)
}

// read returns io.EOF where Lua returns nil.
func (f *file) read(format lua.LValue) (lua.LValue, error) {
	if f.reader == nil {
		return nil, errors.New("the file is not open for reading")
	}
	if count, ok := format.(lua.LNumber); ok {
		if _, err := f.reader.Peek(1); err != nil {
			return nil, err
		}
		data, err := io.ReadAll(io.LimitReader(f.reader, int64(count)))
		return lua.LString(data), err
	}
	switch name := format.String(); {
	case strings.HasPrefix(name, "*a"):
		data, err := io.ReadAll(f.reader)
		return lua.LString(data), err
	case strings.HasPrefix(name, "*l"):
		line, err := f.reader.ReadString('\n')
		if line == "" {
			return nil, err
		}
		return lua.LString(strings.TrimSuffix(line, "\n")), nil
	case strings.HasPrefix(name, "*n"):
		f.span(spaces)
		if x, ok := ParseNumber(f.span("+-.0123456789eE")); ok {
			return lua.LNumber(x), nil
		}
		return nil, io.EOF
	}
	return nil, errors.New(`the format must be "*l", "*n", "*a" or a count`)
}

// span reads as long as the bytes are in a set.
func (f *file) span(set string) string {
	var text []byte
	for next, _ := f.reader.Peek(1); len(next) == 1 && strings.IndexByte(set, next[0]) >= 0; next, _ = f.reader.Peek(1) {
		text = append(text, next[0])
		_, _ = f.reader.Discard(1) // just peeked
	}
	return string(text)
}

func lines(L *lua.LState, f *file, closeAtEnd bool) int {
	return push(L, L.NewFunction(func(L *lua.LState) int {
		line, err := f.read(lua.LString("*l"))
		if errors.Is(err, io.EOF) {
			if line, err = lua.LNil, nil; closeAtEnd {
				err = f.close()
			}
		}
		if err != nil {
			L.RaiseError("%v", err)
		}
		return push(L, line)
	}))
}
