package lua51

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/rng"
)

func (vm *VM) openMath() {
	fallback := rng.New(0)
	stream := func(L *lua.LState) *rng.Source {
		if own, ok := L.Context().Value(randomKey{}).(*rng.Source); ok {
			return own
		}
		return &fallback
	}
	functions := map[string]lua.LGFunction{
		"max":    extreme(func(a, b float64) bool { return a > b }),
		"min":    extreme(func(a, b float64) bool { return a < b }),
		"modf":   modf,
		"random": func(L *lua.LState) int { return random(L, stream(L)) },
		"randomseed": func(L *lua.LState) int {
			*stream(L) = rng.New(math.Float64bits(checkNumber(L, 1)))
			return 0
		},
	}
	for name, f := range map[string]func(float64) float64{
		"abs": math.Abs, "acos": math.Acos, "asin": math.Asin, "atan": math.Atan, "ceil": math.Ceil, "cos": math.Cos,
		"cosh": math.Cosh, "exp": math.Exp, "floor": math.Floor, "log": math.Log, "log10": log10, "sin": math.Sin,
		"sinh": math.Sinh, "sqrt": math.Sqrt, "tan": math.Tan, "tanh": math.Tanh,
		"deg": func(x float64) float64 { return x / (math.Pi / 180) },
		"rad": func(x float64) float64 { return x * (math.Pi / 180) },
	} {
		functions[name] = func(L *lua.LState) int { return push(L, lua.LNumber(f(checkNumber(L, 1)))) }
	}
	for name, f := range map[string]func(a, b float64) float64{"atan2": math.Atan2, "fmod": math.Mod, "mod": math.Mod, "pow": power} {
		functions[name] = func(L *lua.LState) int { return push(L, lua.LNumber(f(checkNumber(L, 1), checkNumber(L, 2)))) }
	}
	vm.override("math", functions)
	vm.root.SetField(vm.root.GetGlobal("math"), "huge", lua.LNumber(math.Inf(1)))
}

// log10 is exact at powers of ten, where Go's gives 2.9999999999999996 for 1000.
func log10(x float64) float64 {
	y := math.Log10(x)
	if n := math.Round(y); math.Abs(n) < 309 && math.Pow10(int(n)) == x {
		return n
	}
	return y
}

func modf(L *lua.LState) int {
	whole, fraction := math.Modf(checkNumber(L, 1))
	if math.IsInf(whole, 0) {
		fraction = math.Copysign(0, whole)
	}
	return push(L, lua.LNumber(whole), lua.LNumber(fraction))
}

func extreme(beats func(a, b float64) bool) lua.LGFunction {
	return func(L *lua.LState) int {
		best := checkNumber(L, 1)
		for i := 2; i <= L.GetTop(); i++ {
			if x := checkNumber(L, i); beats(x, best) {
				best = x
			}
		}
		return push(L, lua.LNumber(best))
	}
}

func random(L *lua.LState, stream *rng.Source) int {
	if L.GetTop() == 0 {
		return push(L, lua.LNumber(stream.Float64()))
	}
	low, high := 1, checkInt(L, 1)
	if L.GetTop() > 1 {
		low, high = high, checkInt(L, 2)
	}
	if low > high {
		L.ArgError(L.GetTop(), "interval is empty")
	}
	return push(L, lua.LNumber(low+stream.Below(high-low+1)))
}
