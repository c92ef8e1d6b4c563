package lua51

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (vm *VM) openString() {
	vm.override("string", map[string]lua.LGFunction{
		"byte":   stringByte,
		"char":   stringChar,
		"find":   func(L *lua.LState) int { return search(L, true) },
		"match":  func(L *lua.LState) int { return search(L, false) },
		"format": format,
		"gfind":  gmatch,
		"gmatch": gmatch,
		"gsub":   gsub,
		"len":    func(L *lua.LState) int { return push(L, lua.LNumber(len(checkString(L, 1)))) },
		"lower":  shiftCase('A', 'a'),
		"upper":  shiftCase('a', 'A'),
		"rep":    stringRep,
		"reverse": func(L *lua.LState) int {
			text := []byte(checkString(L, 1))
			slices.Reverse(text)
			return push(L, lua.LString(text))
		},
		"sub": func(L *lua.LState) int {
			return push(L, lua.LString(substring(checkString(L, 1), checkInt(L, 2), optInt(L, 3, -1))))
		},
	})
}

// absolute resolves a position that may count from the end.
func absolute(position, length int) int {
	if position < 0 {
		return max(position+length+1, 0)
	}
	return position
}

func substring(text string, first, last int) string {
	first, last = max(absolute(first, len(text)), 1), min(absolute(last, len(text)), len(text))
	if first > last {
		return ""
	}
	return text[first-1 : last]
}

func stringByte(L *lua.LState) int {
	first := optInt(L, 2, 1)
	part := substring(checkString(L, 1), first, optInt(L, 3, first))
	for i := range len(part) {
		L.Push(lua.LNumber(part[i]))
	}
	return len(part)
}

func stringChar(L *lua.LState) int {
	text := make([]byte, L.GetTop())
	for i := range text {
		code := checkInt(L, i+1)
		if code < 0 || code > 255 {
			L.ArgError(i+1, "invalid value")
		}
		text[i] = byte(code)
	}
	return push(L, lua.LString(text))
}

// shiftCase changes ASCII letters only, so that UTF-8 and other bytes survive.
func shiftCase(from, to byte) lua.LGFunction {
	return func(L *lua.LState) int {
		text := []byte(checkString(L, 1))
		for i, c := range text {
			if c-from < 26 {
				text[i] = c - from + to
			}
		}
		return push(L, lua.LString(text))
	}
}

func stringRep(L *lua.LState) int {
	text, count := checkString(L, 1), max(checkInt(L, 2), 0)
	if float64(len(text))*float64(count) > 1<<31 {
		L.RaiseError("string.rep: the result would exceed 2 GiB")
	}
	return push(L, lua.LString(strings.Repeat(text, count)))
}

func search(L *lua.LState, wantSpan bool) int {
	m := newMatcher(L)
	from := min(max(absolute(optInt(L, 3, 1), len(m.text))-1, 0), len(m.text))
	if wantSpan && (lua.LVAsBool(L.Get(4)) || !strings.ContainsAny(m.pattern, "^$*+?.([%-")) {
		if i := strings.Index(m.text[from:], m.pattern); i >= 0 {
			return push(L, lua.LNumber(from+i+1), lua.LNumber(from+i+len(m.pattern)))
		}
		return push(L, lua.LNil)
	}
	start, end := m.next(from, m.takeAnchor())
	switch {
	case end < 0:
		return push(L, lua.LNil)
	case !wantSpan:
		return push(L, m.values(start, end)...)
	case len(m.captures) == 0:
		return push(L, lua.LNumber(start+1), lua.LNumber(end))
	}
	return push(L, lua.LNumber(start+1), lua.LNumber(end)) + push(L, m.values(start, end)...)
}

func gmatch(L *lua.LState) int {
	m, from := newMatcher(L), 0
	return push(L, L.NewFunction(func(L *lua.LState) int {
		m.state = L
		start, end := m.next(from, false)
		if end < 0 {
			return 0
		}
		from = max(end, start+1)
		return push(L, m.values(start, end)...)
	}))
}

func gsub(L *lua.LState) int {
	m := newMatcher(L)
	L.CheckTypes(3, lua.LTString, lua.LTNumber, lua.LTTable, lua.LTFunction)
	most, anchored := optInt(L, 4, len(m.text)+1), m.takeAnchor()
	var out strings.Builder
	count, copied := 0, 0
	for from := 0; count < most && (count == 0 || !anchored); count++ {
		start, end := m.next(from, anchored)
		if end < 0 {
			break
		}
		out.WriteString(m.text[copied:start])
		out.WriteString(m.replacement(L.Get(3), start, end))
		copied, from = end, max(end, start+1)
	}
	return push(L, lua.LString(out.String()+m.text[copied:]), lua.LNumber(count))
}

func (m *matcher) replacement(with lua.LValue, start, end int) string {
	L, values := m.state, m.values(start, end)
	if template, ok := asString(with); ok {
		var out []byte
		for i := 0; i < len(template); i++ {
			piece := template[i : i+1]
			if piece == "%" && i+1 < len(template) {
				i++
				switch index := int(template[i]) - '0'; {
				case index == 0:
					piece = m.text[start:end]
				case index < 0 || index > 9:
					piece = template[i : i+1]
				case index > len(values):
					L.RaiseError("invalid capture index")
				default:
					piece, _ = asString(values[index-1])
				}
			}
			out = append(out, piece...)
		}
		return string(out)
	}
	var result lua.LValue
	if with.Type() == lua.LTTable {
		result = L.GetTable(with, values[0])
	} else {
		L.Push(with)
		L.Call(push(L, values...), 1)
		result = L.Get(-1)
		L.Pop(1)
	}
	if lua.LVIsFalse(result) {
		return m.text[start:end]
	}
	text, ok := asString(result)
	if !ok {
		L.RaiseError("invalid replacement value (a %s)", result.Type())
	}
	return text
}
