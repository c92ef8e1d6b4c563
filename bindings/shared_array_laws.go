package bindings

import (
	"context"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/array"
	"csplua/internal/convert"
	"csplua/internal/declare"
)

// arrayOrListParam is an *arrayObject that may also be given as a list.
func arrayOrListParam(name, doc string) declare.Param {
	list := declare.ListOf[float64](elementParam(name, doc))
	read := func(v lua.LValue) (any, bool) {
		if object, isArray := convert.ObjectOf(v).(*arrayObject); isArray {
			return object, true
		}
		numbers, isList := list.Read(v)
		return &arrayObject{numbers: numbers.([]float64)}, isList
	}
	return declare.Custom(name, "Array|number[]", "an array, or a list of numbers other than NaN", doc, read)
}

// poissonMeanParam is an array.Operand. The elements of an array are checked as they are used.
func poissonMeanParam(name, doc string) declare.Param {
	number := declare.Number(name, 0, array.LargestMean, doc)
	operand := operandParam(name, doc)
	read := func(v lua.LValue) (any, bool) {
		_, isInRange := number.Read(v)
		mean, ok := operand.Read(v)
		return mean, ok && (isInRange || convert.SequenceOf(v) != nil)
	}
	return declare.Custom(name, operand.LuaType, number.Accepts+", or an array of those", doc, read)
}

// drawWithOperand draws as many numbers as the argument n says, from a law with one parameter.
func drawWithOperand(
	name string, draw func(ctx context.Context, n int, parameter array.Operand, seed uint64) ([]float64, error),
) func(*declare.Call) (any, error) {
	return func(c *declare.Call) (any, error) {
		n, parameter, seed := c.Integer("n"), declare.Get[array.Operand](c.Args, name), c.Seed()
		return makeArray(c, n, func(ctx context.Context) ([]float64, error) { return draw(ctx, n, parameter, seed) })
	}
}
