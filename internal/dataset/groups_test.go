package dataset

import (
	"testing"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/expect"
)

func TestOnlyLabelsHaveTeX(t *testing.T) {
	for column, want := range map[string][2]string{
		"alpha_d":   {"α_{d} = 1", `$α_{\rm d}$ = 1`},
		"alpha_k":   {"α_{k} = 1", "α_{k} = 1"},
		"alpha_opt": {"α_{opt} = 1", "α_{opt} = 1"},
		"degree_d":  {"degree_d = 1", "degree_d = 1"},
		"α_{d}":     {"α_{d} = 1", "α_{d} = 1"},
	} {
		row := &lua.LTable{}
		row.RawSetString(column, lua.LNumber(1))
		group := expect.Must(Rows{row}.Groups(column))[0]
		if got := [2]string{group.Name, group.Label}; got != want {
			t.Errorf("%s has the name and label %q, want %q", column, got, want)
		}
	}
}
