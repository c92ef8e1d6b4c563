package lua51

import (
	"errors"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

const spaces = " \t\n\v\f\r"

// FormatNumber is C's "%.14g".
func FormatNumber(x float64) string {
	if text, special := nonFinite(x); special {
		return text
	}
	return strconv.FormatFloat(x, 'g', 14, 64)
}

func nonFinite(x float64) (text string, special bool) {
	switch {
	case math.IsNaN(x):
		return "nan", true
	case math.IsInf(x, 1):
		return "inf", true
	}
	return "-inf", math.IsInf(x, -1)
}

// ParseNumber is C's strtod on the whole text: decimal or hexadecimal, never octal.
func ParseNumber(text string) (float64, bool) {
	text = strings.Trim(text, spaces)
	if strings.ContainsAny(text, "xX") && !strings.ContainsAny(text, "pP") {
		text += "p0"
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.Contains(text, "_")
}

func asNumber(v lua.LValue) (float64, bool) {
	switch v := v.(type) {
	case lua.LNumber:
		return float64(v), true
	case lua.LString:
		return ParseNumber(string(v))
	}
	return 0, false
}

func asString(v lua.LValue) (string, bool) {
	switch v := v.(type) {
	case lua.LString:
		return string(v), true
	case lua.LNumber:
		return FormatNumber(float64(v)), true
	}
	return "", false
}

func checkNumber(L *lua.LState, n int) float64 {
	x, ok := asNumber(L.Get(n))
	if !ok {
		L.TypeError(n, lua.LTNumber)
	}
	return x
}

// checkInt truncates, as the standard library does.
func checkInt(L *lua.LState, n int) int {
	x := checkNumber(L, n)
	if math.IsNaN(x) {
		return 0
	}
	return int(min(max(x, -1<<60), 1<<60))
}

func optInt(L *lua.LState, n, fallback int) int {
	if L.Get(n) == lua.LNil {
		return fallback
	}
	return checkInt(L, n)
}

func checkString(L *lua.LState, n int) string {
	text, ok := asString(L.Get(n))
	if !ok {
		L.TypeError(n, lua.LTString)
	}
	return text
}

func optString(L *lua.LState, n int, fallback string) string {
	if L.Get(n) == lua.LNil {
		return fallback
	}
	return checkString(L, n)
}
