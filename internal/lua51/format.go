package lua51

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

var (
	directive = regexp.MustCompile(`^%([-+ #0]{0,5})(\d{0,2})(\.\d{0,2})?([cdiouxXeEfgGqs])`)
	quoter    = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)
)

// format is string.format with C's rules.
func format(L *lua.LState) int {
	var out strings.Builder
	rest, argument := checkString(L, 1), 1
	for {
		i := strings.IndexByte(rest, '%')
		if i < 0 {
			return push(L, lua.LString(out.String()+rest))
		}
		out.WriteString(rest[:i])
		if rest = rest[i:]; strings.HasPrefix(rest, "%%") {
			out.WriteByte('%')
			rest = rest[2:]
			continue
		}
		parts := directive.FindStringSubmatch(rest)
		if parts == nil {
			L.RaiseError("invalid option '%s' to 'format'", rest[:min(len(rest), 2)])
		}
		argument++
		out.WriteString(formatOne(L, argument, parts[1], parts[2], parts[3], parts[4]))
		rest = rest[len(parts[0]):]
	}
}

func formatOne(L *lua.LState, n int, flags, width, precision, verb string) string {
	// Go pads to a count of runes, and with zeros where C does not.
	pad := func(text string) string {
		columns, _ := strconv.Atoi(width)
		padding := strings.Repeat(" ", max(columns-len(text), 0))
		if strings.Contains(flags, "-") {
			return text + padding
		}
		return padding + text
	}
	switch verb {
	case "q":
		return `"` + quoter.Replace(checkString(L, n)) + `"`
	case "s":
		text := checkString(L, n)
		if precision != "" {
			most, _ := strconv.Atoi(precision[1:])
			text = text[:min(len(text), most)]
		}
		return pad(text)
	case "c":
		return pad(string([]byte{byte(checkInt(L, n))}))
	}
	x := checkNumber(L, n)
	if text, special := nonFinite(x); special {
		if i := strings.IndexAny(flags, "+ "); i >= 0 && text[0] != '-' {
			text = flags[i:i+1] + text
		}
		if verb == "E" || verb == "G" {
			text = strings.ToUpper(text)
		}
		return pad(text)
	}
	switch verb {
	case "d", "i":
		if math.Abs(x) >= 1<<63 {
			L.ArgError(n, "number has no integer representation")
		}
		return fmt.Sprintf("%"+flags+width+precision+"d", int64(x))
	case "o", "u", "x", "X":
		bits := uint64(int64(x))
		if x >= 1<<63 {
			bits = uint64(x)
		}
		flags = strings.NewReplacer("+", "", " ", "").Replace(flags)
		return fmt.Sprintf("%"+flags+width+precision+strings.Replace(verb, "u", "d", 1), bits)
	}
	if precision == "" {
		precision = ".6"
	}
	return fmt.Sprintf("%"+flags+width+precision+verb, x)
}
