package bindings

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/lua51"
	"csplua/internal/tabular"
)

const (
	shownItems = 40
	lineWidth  = 78
)

var identifier = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func brief(v any) string { return tabular.Brief(v, 10) }

// display lays out a value for reading: rows as columns, other tables as Lua.
func (s *Session) display(v lua.LValue) string {
	if text, ok := v.(lua.LString); ok {
		return string(text)
	}
	if items, _ := listItems(v); len(items) > 0 {
		shown := listToLua(s, items[:min(len(items), shownItems)], itself)
		rows, err := converter{s.label}.rows(shown)
		if err == nil && slices.ContainsFunc(rows, func(row value.Record) bool { return len(row) > 0 }) {
			text := tabular.FromRecords(rows, nil).Aligned(7)
			if len(items) > shownItems {
				text += fmt.Sprintf("… %d rows in all; csp.print shows every one", len(items))
			}
			return strings.TrimRight(text, "\n")
		}
	}
	return s.literal(v, "", nil)
}

func (s *Session) literal(v lua.LValue, indent string, within []*lua.LTable) string {
	switch v := v.(type) {
	case lua.LNumber:
		return lua51.FormatNumber(float64(v))
	case lua.LString:
		return strconv.Quote(string(v))
	case lua.LBool, *lua.LNilType:
		return v.String()
	case *lua.LTable:
		if slices.Contains(within, v) || len(within) >= 3 {
			return "{…}"
		}
		return s.tableLiteral(v, indent, append(within, v))
	}
	return s.label(v)
}

func (s *Session) tableLiteral(t *lua.LTable, indent string, within []*lua.LTable) string {
	var parts []string
	count, limit, listed := 0, shownItems, true
	if _, isList := listItems(t); isList && len(within) > 1 {
		limit = 6
	}
	for key, item := range entries(t) {
		if count++; count > limit {
			continue
		}
		part := s.literal(item, indent+"  ", within)
		if name, ok := key.(lua.LString); ok && identifier.MatchString(string(name)) {
			part, listed = string(name)+" = "+part, false
		} else if key != lua.LNumber(count) {
			part, listed = "["+s.literal(key, "", within)+"] = "+part, false
		}
		parts = append(parts, part)
	}
	if count > limit {
		parts = append(parts, fmt.Sprintf("… %d in all", count))
	}
	line := "{" + strings.Join(parts, ", ") + "}"
	if len(indent+line) <= lineWidth || (listed && t.RawGetInt(1).Type() != lua.LTTable) {
		return line
	}
	return "{\n" + indent + "  " + strings.Join(parts, ",\n"+indent+"  ") + ",\n" + indent + "}"
}
