package lua51

import (
	"reflect"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func TestTableFieldsHasTheLayoutOfATable(t *testing.T) {
	ours, theirs := reflect.TypeFor[tableFields](), reflect.TypeFor[lua.LTable]()
	if ours.NumField() != theirs.NumField() {
		t.Fatalf("%d fields, and gopher-lua has %d", ours.NumField(), theirs.NumField())
	}
	for i := range ours.NumField() {
		if a, b := ours.Field(i), theirs.Field(i); a.Name != b.Name || a.Type != b.Type || a.Offset != b.Offset {
			t.Errorf("%v, and gopher-lua has %v", a, b)
		}
	}
}
