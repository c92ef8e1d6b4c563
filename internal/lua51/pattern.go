package lua51

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// matcher is a backtracking matcher for Lua patterns. gopher-lua's own lacks
// %f and differs on anchors, empty matches and sets.
type matcher struct {
	state         *lua.LState
	text, pattern string
	captures      []capture
	steps         int
}

type capture struct{ start, end int }

// Values of capture.end that are no offsets.
const (
	stillOpen    = -1
	positionOnly = -2
)

func newMatcher(L *lua.LState) *matcher {
	return &matcher{state: L, text: checkString(L, 1), pattern: checkString(L, 2)}
}

func (m *matcher) takeAnchor() (anchored bool) {
	m.pattern, anchored = strings.CutPrefix(m.pattern, "^")
	return anchored
}

// next finds the first match from an offset on. end is −1 if there is none.
func (m *matcher) next(from int, anchored bool) (start, end int) {
	for start = from; start <= len(m.text); start++ {
		m.captures = m.captures[:0]
		if end = m.match(start, m.pattern); end >= 0 || anchored {
			return start, end
		}
	}
	return 0, -1
}

// values are the captures of the last match, or the whole match if it has none.
func (m *matcher) values(start, end int) []lua.LValue {
	if len(m.captures) == 0 {
		return []lua.LValue{lua.LString(m.text[start:end])}
	}
	values := make([]lua.LValue, len(m.captures))
	for i, c := range m.captures {
		switch c.end {
		case stillOpen:
			m.state.RaiseError("unfinished capture")
		case positionOnly:
			values[i] = lua.LNumber(c.start + 1)
		default:
			values[i] = lua.LString(m.text[c.start:c.end])
		}
	}
	return values
}

// match returns the end of a match of pattern at an offset, or −1.
func (m *matcher) match(at int, pattern string) int {
	if m.steps++; m.steps%(1<<16) == 0 {
		rethrowFatal(m.state)
	}
	switch {
	case pattern == "":
		return at
	case pattern == "$":
		return m.provided(at == len(m.text), at, "")
	case strings.HasPrefix(pattern, "()"):
		return m.open(at, positionOnly, pattern[2:])
	case pattern[0] == '(':
		return m.open(at, stillOpen, pattern[1:])
	case pattern[0] == ')':
		return m.close(at, pattern[1:])
	case strings.HasPrefix(pattern, "%b"):
		return m.balanced(at, pattern[2:])
	case strings.HasPrefix(pattern, "%f"):
		return m.frontier(at, pattern[2:])
	case len(pattern) > 1 && pattern[0] == '%' && inClass(pattern[1], 'd'):
		i := int(pattern[1]) - '1'
		if i < 0 || i >= len(m.captures) || m.captures[i].end == stillOpen {
			m.state.RaiseError("invalid capture index")
		}
		c := m.captures[i]
		return m.provided(c.end >= 0 && strings.HasPrefix(m.text[at:], m.text[c.start:c.end]), at+c.end-c.start, pattern[2:])
	}
	return m.repeated(at, pattern)
}

func (m *matcher) provided(condition bool, at int, rest string) int {
	if !condition {
		return -1
	}
	return m.match(at, rest)
}

func (m *matcher) repeated(at int, pattern string) int {
	item, rest := m.splitItem(pattern)
	fits := func(i int) bool { return i < len(m.text) && inItem(m.text[i], item) }
	if rest == "" || !strings.Contains("?*+-", rest[:1]) {
		return m.provided(fits(at), at+1, rest)
	}
	kind, rest := rest[0], rest[1:]
	if kind == '-' {
		for ; ; at++ {
			if end := m.match(at, rest); end >= 0 || !fits(at) {
				return end
			}
		}
	}
	count := 0
	for fits(at+count) && (kind != '?' || count == 0) {
		count++
	}
	for ; count > 0 || (count == 0 && kind != '+'); count-- {
		if end := m.match(at+count, rest); end >= 0 {
			return end
		}
	}
	return -1
}

func (m *matcher) open(at, kind int, rest string) int {
	m.captures = append(m.captures, capture{at, kind})
	end := m.match(at, rest)
	if end < 0 {
		m.captures = m.captures[:len(m.captures)-1]
	}
	return end
}

func (m *matcher) close(at int, rest string) int {
	i := len(m.captures) - 1
	for i >= 0 && m.captures[i].end != stillOpen {
		i--
	}
	if i < 0 {
		m.state.RaiseError("invalid pattern capture")
	}
	m.captures[i].end = at
	end := m.match(at, rest)
	if end < 0 {
		m.captures[i].end = stillOpen
	}
	return end
}

func (m *matcher) balanced(at int, pattern string) int {
	if len(pattern) < 2 {
		m.state.RaiseError("unbalanced pattern")
	}
	if at >= len(m.text) || m.text[at] != pattern[0] {
		return -1
	}
	for depth, i := 1, at+1; i < len(m.text); i++ {
		switch m.text[i] {
		case pattern[1]:
			if depth--; depth == 0 {
				return m.match(i+1, pattern[2:])
			}
		case pattern[0]:
			depth++
		}
	}
	return -1
}

func (m *matcher) frontier(at int, pattern string) int {
	if !strings.HasPrefix(pattern, "[") {
		m.state.RaiseError("missing '[' after '%s' in pattern", "%f")
	}
	set, rest := m.splitItem(pattern)
	var before, after byte
	if at > 0 {
		before = m.text[at-1]
	}
	if at < len(m.text) {
		after = m.text[at]
	}
	return m.provided(!inItem(before, set) && inItem(after, set), at, rest)
}

// splitItem cuts off the part of a pattern that stands for one character.
func (m *matcher) splitItem(pattern string) (item, rest string) {
	last := 0
	switch pattern[0] {
	case '%':
		last = 1
	case '[':
		last = len(pattern) - len(strings.TrimPrefix(pattern[1:], "^"))
		for first := last; last < len(pattern) && (last == first || pattern[last] != ']'); last++ {
			if pattern[last] == '%' {
				last++
			}
		}
	}
	if last >= len(pattern) {
		m.state.RaiseError("malformed pattern (unfinished '%c')", pattern[0])
	}
	return pattern[:last+1], pattern[last+1:]
}

func inItem(c byte, item string) bool {
	switch item[0] {
	case '.':
		return true
	case '%':
		return inClass(c, item[1])
	case '[':
		set, negated := strings.CutPrefix(item[1:len(item)-1], "^")
		return inSet(c, set) != negated
	}
	return c == item[0]
}

func inSet(c byte, set string) bool {
	for found := false; set != ""; {
		switch {
		case set[0] == '%' && len(set) > 1:
			found, set = inClass(c, set[1]), set[2:]
		case len(set) > 2 && set[1] == '-':
			found, set = set[0] <= c && c <= set[2], set[3:]
		default:
			found, set = set[0] == c, set[1:]
		}
		if found {
			return true
		}
	}
	return false
}

func inClass(c, class byte) bool {
	letter, digit := (c|32)-'a' < 26, c-'0' < 10
	var in bool
	switch class | 32 {
	case 'a':
		in = letter
	case 'c':
		in = c < 32 || c == 127
	case 'd':
		in = digit
	case 'l':
		in = c-'a' < 26
	case 'p':
		in = c > 32 && c < 127 && !letter && !digit
	case 's':
		in = c == ' ' || c-'\t' < 5
	case 'u':
		in = c-'A' < 26
	case 'w':
		in = letter || digit
	case 'x':
		in = digit || (c|32)-'a' < 6
	case 'z':
		in = c == 0
	default:
		return c == class
	}
	return in == (class&32 != 0)
}
