package lua51

import (
	"bytes"
	"reflect"
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// A table remembers the place of a key that was deleted, and gives it that place in `pairs` when it is set again.
// gopher-lua's API shows neither that nor the raw metatable of a type, and an exact copy needs both.

// tableFields has the layout of lua.LTable. A test holds them equal.
type tableFields struct {
	Metatable lua.LValue

	array   []lua.LValue
	dict    map[lua.LValue]lua.LValue
	strdict map[string]lua.LValue
	keys    []lua.LValue       // all that dict and strdict have ever had, in order; it only grows
	k2i     map[lua.LValue]int // their positions
}

func fieldsOf(t *lua.LTable) *tableFields { return (*tableFields)(unsafe.Pointer(t)) }

// typeMetatables returns the map in which a state keeps the metatables of strings, numbers and the like.
func typeMetatables(L *lua.LState) map[int]lua.LValue {
	field := reflect.ValueOf(L.G).Elem().FieldByName("builtinMts")
	return *reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Interface().(*map[int]lua.LValue)
}

// areUntouched reports whether two lists are the same in memory. That is many times quicker
// than ==, and tells 0 from −0. Equal numbers that were computed apart may count as different.
func areUntouched(now, before []lua.LValue) bool { return bytes.Equal(memoryOf(now), memoryOf(before)) }

func memoryOf(values []lua.LValue) []byte {
	start := (*byte)(unsafe.Pointer(unsafe.SliceData(values)))
	return unsafe.Slice(start, len(values)*int(unsafe.Sizeof(lua.LNil)))
}

// isUntouched is areUntouched for one value.
func isUntouched(now, before lua.LValue) bool {
	type words [2]unsafe.Pointer
	return *(*words)(unsafe.Pointer(&now)) == *(*words)(unsafe.Pointer(&before))
}
