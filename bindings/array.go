package bindings

import (
	"context"
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/array"
	"csplua/internal/convert"
	"csplua/internal/declare"
	"csplua/internal/numeric"
)

var arrayModule = declare.Module{
	Name: "csp.array",
	Functions: []declare.Function{
		arrayNew,
		arrayFull,
		arrayConcat,
		drawFunction("csp.array.uniform", "Uniform random numbers from 0 up to 1.", array.Uniform),
		drawFunction("csp.array.normal", "Normal random numbers, of mean 0 and variance 1.", array.Normal),
		drawFunction("csp.array.signs", "Random signs: −1 or 1, with equal chances.", array.Signs),
		arrayPoisson,
		arrayBernoulli,
		arrayIntegers,
		arrayResample,
		foldFunction("csp.array.sums", "Sums of random members, drawn with replacement; that of none is 0.",
			array.Sums),
		foldFunction("csp.array.products", "Products of random members, drawn with replacement; that of none is 1.",
			array.Products),
		arrayWhere,
		binaryFunction("csp.array.minimum", "The lesser of x and y", array.Binary(math.Min)),
		binaryFunction("csp.array.maximum", "The greater of x and y", array.Binary(math.Max)),
		binaryFunction("csp.array.add", "The operator x + y", array.Add),
		binaryFunction("csp.array.subtract", "The operator x - y", array.Subtract),
		binaryFunction("csp.array.multiply", "The operator x * y", array.Multiply),
		binaryFunction("csp.array.divide", "The operator x / y", array.Divide),
		binaryFunction("csp.array.modulo", "The operator x % y", array.Binary(array.Modulo)),
		binaryFunction("csp.array.power", "The operator x ^ y", array.Binary(array.Power)),
	},
}

var arrayClass = declare.Module{
	Name:   "Array",
	Fields: declare.Params(declare.Result("n", "integer", "the number of elements")),
	Functions: []declare.Function{
		arrayList,
		arrayLen,
		unaryMethod("Array:negate", "The operator -x", func(x float64) float64 { return -x }),
		unaryMethod("Array:abs", "The absolute value of x", math.Abs),
		unaryMethod("Array:sign", "The sign of x, as −1, 0 or 1", array.Sign),
		unaryMethod("Array:floor", "The greatest integer up to x", math.Floor),
		unaryMethod("Array:sqrt", "The square root of x", math.Sqrt),
		unaryMethod("Array:exp", "The exponential of x", numeric.Exp),
		unaryMethod("Array:expm1", "exp(x) − 1 without a loss of digits near 0", math.Expm1),
		unaryMethod("Array:log", "The natural logarithm of x", numeric.Log),
		unaryMethod("Array:log1p", "ln(1 + x) without a loss of digits near 0", math.Log1p),
		unaryMethod("Array:xlogx", "x ln x, which is 0 at 0", array.XLogX),
		unaryMethod("Array:tanh", "The hyperbolic tangent of x", math.Tanh),
		unaryMethod("Array:atanh", "The inverse hyperbolic tangent of x", math.Atanh),
		unaryMethod("Array:cosh", "The hyperbolic cosine of x", math.Cosh),
		unaryMethod("Array:sinh", "The hyperbolic sine of x", math.Sinh),
		unaryMethod("Array:cos", "The cosine of x", math.Cos),
		unaryMethod("Array:sin", "The sine of x", math.Sin),
		unaryMethod("Array:erf", "The error function of x", math.Erf),
		unaryMethod("Array:is_finite", "A mask: 1 if x is finite and else 0", array.IsFinite),
		comparisonMethod("Array:lt", "less than", func(x, y float64) bool { return x < y }),
		comparisonMethod("Array:le", "at most", func(x, y float64) bool { return x <= y }),
		comparisonMethod("Array:gt", "greater than", func(x, y float64) bool { return x > y }),
		comparisonMethod("Array:ge", "at least", func(x, y float64) bool { return x >= y }),
		comparisonMethod("Array:eq", "equal to", func(x, y float64) bool { return x == y }),
		comparisonMethod("Array:ne", "other than", func(x, y float64) bool { return x != y }),
		selectionMethod("Array:filter", "The elements at which a mask is not 0.", "a:filter(a:gt(0.3))",
			arrayParam("mask", "as long as the array"), array.Filter),
		selectionMethod("Array:take", "The elements at some positions.", "a:take{3, 1, 1}",
			arrayOrListParam("positions", "integers from 1 to the length").Must(), array.Take),
		wholeMethod("Array:sort", "The elements from the least up, as a new array.", array.Sorted),
		wholeMethod("Array:cumsum", "For each element, the sum up to and including it.", array.CumulativeSum),
		reductionMethod("Array:sum", "The sum of the elements.", array.Sum),
		reductionMethod("Array:mean", "The mean of the elements.", array.Mean),
		reductionMethod("Array:variance", "The variance of the elements, with n − 1 as the divisor.", array.Variance),
		reductionMethod("Array:std", "The standard deviation: the square root of the variance.", array.Deviation),
		reductionMethod("Array:min", "The least element.", array.Min),
		reductionMethod("Array:max", "The greatest element.", array.Max),
		arrayQuantile,
		arrayHistogram,
	},
	Operators: map[string]string{
		"__add": "csp.array.add",
		"__sub": "csp.array.subtract",
		"__mul": "csp.array.multiply",
		"__div": "csp.array.divide",
		"__mod": "csp.array.modulo",
		"__pow": "csp.array.power",
		"__unm": "Array:negate",
		"__len": "Array:len",
	},
}

var arrayNew = arrayFunction(declare.Function{
	Name:    "csp.array.new",
	Summary: "An array of the numbers in a list. An array never changes, and holds no NaN.",
	Args:    declare.Params(declare.ListOf[float64](elementParam("values", "the elements"))),
	Example: "2 * a + 1",
	Run:     func(c *declare.Call) (any, error) { return &arrayObject{numbers: c.Numbers("values")}, nil },
})

var arrayFull = arrayFunction(declare.Function{
	Name:    "csp.array.full",
	Summary: "An array of equal elements.",
	Args:    declare.Params(arrayLength, elementParam("value", "every element")),
	Example: "csp.array.full(#a, 1)",
	Run:     fillArray,
})

func fillArray(c *declare.Call) (any, error) {
	n, x := c.Integer("n"), c.Number("value")
	return makeArray(c, n, func(ctx context.Context) ([]float64, error) { return array.Full(ctx, n, x) })
}

var arrayConcat = arrayFunction(declare.Function{
	Name:    "csp.array.concat",
	Summary: "Several arrays joined end to end.",
	Args:    declare.Params(arraysParam.Meaning("of any lengths")),
	Example: "csp.array.concat{a, -a}",
	Run:     concatenateArrays,
})

func concatenateArrays(c *declare.Call) (any, error) {
	arrays := readArrays(c)
	work := func(ctx context.Context) ([]float64, error) { return array.Concatenate(ctx, arrays) }
	return makeArray(c, unlockedWork, work)
}

var arrayPoisson = arrayFunction(declare.Function{
	Name:    "csp.array.poisson",
	Summary: "Random numbers of a Poisson law.",
	Args:    declare.Params(arrayLength, poissonMeanParam("mean", "their mean, for all or for each").Must()),
	Options: declare.Params(declare.Seed()),
	Example: "csp.array.poisson(#a, 4.2)",
	Run:     drawWithOperand("mean", array.Poissons),
})

var arrayBernoulli = arrayFunction(declare.Function{
	Name:    "csp.array.bernoulli",
	Summary: "A random mask: 1 with some probability, and else 0.",
	Args:    declare.Params(arrayLength, operandParam("p", "the probability, for all elements or for each")),
	Options: declare.Params(declare.Seed()),
	Example: "csp.array.bernoulli(#a, a)",
	Run:     drawWithOperand("p", array.Bernoulli),
})

var arrayIntegers = arrayFunction(declare.Function{
	Name:    "csp.array.integers",
	Summary: "Uniform random integers.",
	Args: declare.Params(
		arrayLength,
		declare.Integer("low", -unbounded, unbounded, "the least that can be drawn").Must(),
		declare.Integer("high", -unbounded, unbounded, "the greatest that can be drawn").Must(),
	),
	Options: declare.Params(declare.Seed()),
	Example: "csp.array.integers(#a, 1, 6)",
	Run:     drawIntegers,
})

func drawIntegers(c *declare.Call) (any, error) {
	low, high := c.Integer("low"), c.Integer("high")
	if low > high {
		return nil, fmt.Errorf("low is %d, which is above high, %d", low, high)
	}
	return drawArray(c, array.Integers(low, high))
}

var resultSizeOption = declare.Integer("size", 0, longestArray,
	"the length of the result; by default that of the array")

const jointly = " A list of arrays gives a list, with the same members taken from each."

var arrayResample = arrayFunction(declare.Function{
	Name:    "csp.array.resample",
	Summary: "Random members, drawn with replacement." + jointly,
	Args:    declare.Params(arraysParam),
	Options: declare.Params(
		resultSizeOption,
		arrayOrListParam("weights",
			"for each member a finite number ≥ 0, to which its chance is in proportion; by default all are equal"),
		declare.Seed(),
	),
	Returns: "Array|Array[]",
	Example: "csp.array.resample({a, -a}, {size = 5})",
	Run:     resampleArrays,
})

func resampleArrays(c *declare.Call) (any, error) {
	arrays, size, seed := readArrays(c), readResultSize(c), c.Seed()
	weights := declare.Get[*arrayObject](c.Args, "weights")
	return drawMembers(c, func(ctx context.Context) ([][]float64, error) {
		if weights != nil {
			return array.Resample(ctx, arrays, weights.numbers, size, seed)
		}
		return array.Combine(ctx, array.Sums, arrays, size, array.Given(array.Scalar(1)), seed)
	})
}

func readResultSize(c *declare.Call) int {
	if c.Has("size") {
		return c.Integer("size")
	}
	return len(readArrays(c)[0])
}

func foldFunction(name, summary string, fold array.Fold) declare.Function {
	count := operandParam("count", "the number of members, for all results or for each, in place of poisson")
	count.Required = false
	return arrayFunction(declare.Function{
		Name:    name,
		Summary: summary + jointly,
		Args:    declare.Params(arraysParam),
		Options: declare.Params(
			poissonMeanParam("poisson", "the mean of a Poisson number of members, for all results or for each"),
			count,
			resultSizeOption.Meaning("the length of the result; by default that of count or poisson, or of the array"),
			declare.Seed(),
		),
		Returns: "Array|Array[]",
		Example: name + "(a, {poisson = 4})",
		Run:     func(c *declare.Call) (any, error) { return foldMembers(c, fold) },
	})
}

func foldMembers(c *declare.Call, fold array.Fold) (any, error) {
	if c.Has("poisson") == c.Has("count") {
		return nil, errors.New("give either poisson or count, for the number of members")
	}
	isPoisson := c.Has("poisson")
	members := declare.Get[array.Operand](c.Args, "count")
	if isPoisson {
		members = declare.Get[array.Operand](c.Args, "poisson")
	}
	arrays, size, seed := readArrays(c), readResultSize(c), c.Seed()
	if !members.IsScalar() && !c.Has("size") {
		size = members.Len()
	}
	return drawMembers(c, func(ctx context.Context) ([][]float64, error) {
		if !isPoisson {
			return array.Combine(ctx, fold, arrays, size, array.Given(members), seed)
		}
		counts, err := array.PoissonCountsOf(ctx, size, members, seed)
		if err != nil {
			return nil, err
		}
		return array.Combine(ctx, fold, arrays, size, counts, seed)
	})
}

// drawMembers returns an array for an array, and a list for a list.
// It always gives up the lock, since even a short result can have many members.
func drawMembers(c *declare.Call, work func(context.Context) ([][]float64, error)) (any, error) {
	results, err := computeOnArrays(c, unlockedWork, work)
	if err != nil {
		return nil, err
	}
	objects := make([]any, len(results))
	for i, numbers := range results {
		objects[i] = &arrayObject{numbers: numbers}
	}
	if c.State.Get(1).Type() != lua.LTTable {
		return objects[0], nil
	}
	return objects, nil
}

var arrayWhere = elementwise(
	"csp.array.where",
	"For each element, x where the mask is not 0, and else y.",
	"csp.array.where(a:gt(0.3), a, 0)",
	array.Where,
	arrayParam("mask", "what decides"),
	operandParam("x", "the values where the mask is not 0"),
	operandParam("y", "the values where it is 0"),
)

var arrayList = arrayFunction(declare.Function{
	Name:    "Array:list",
	Summary: "The elements as a Lua list.",
	Args:    declare.Params(arraySelf),
	Returns: "number[]",
	Example: "a:list()",
	Run:     func(c *declare.Call) (any, error) { return convert.AsList(declare.Get[*arrayObject](c.Args, "self")) },
})

var arrayLen = arrayFunction(declare.Function{
	Name:    "Array:len",
	Summary: "The number of elements, which is also #array.",
	Args:    declare.Params(arraySelf),
	Returns: "integer",
	Example: "a:len()",
	Run:     func(c *declare.Call) (any, error) { return len(numbersOf(c, "self")), nil },
})

var arrayQuantile = arrayFunction(declare.Function{
	Name:    "Array:quantile",
	Summary: "The value below which a share of the elements lie, with a straight line between two neighbours.",
	Args:    declare.Params(arraySelf, declare.Number("p", 0, 1, "the share; 0.5 gives the median").Must()),
	Returns: "number",
	Example: "a:quantile(0.5)",
	Run:     findQuantile,
})

func findQuantile(c *declare.Call) (any, error) {
	numbers, p := numbersOf(c, "self"), c.Number("p")
	work := func(ctx context.Context) (float64, error) { return array.Quantile(ctx, numbers, p) }
	return computeOnArrays(c, len(numbers), work)
}

var arrayHistogram = arrayFunction(declare.Function{
	Name:    "Array:histogram",
	Summary: "Counts the elements in equal bins. A bin holds its lower edge, and the last its upper edge too.",
	Args:    declare.Params(arraySelf),
	Options: declare.Params(
		declare.Integer("bins", 1, 1e5, "the number of bins").Or(50),
		declare.AnyNumber("low", "where the first bin starts; by default at the least element"),
		declare.AnyNumber("high", "where the last bin ends; by default at the greatest element"),
	),
	Results: declare.Params(
		declare.Result("x", "number", "the middle of the bin"),
		declare.Result("low", "number", "its lower edge"),
		declare.Result("high", "number", "its upper edge"),
		declare.Result("count", "integer", "the elements in it"),
		declare.Result("density", "number", "their share of all elements, those outside the bins too, over the width"),
		declare.Result("density_err", "number", "its binomial error, which holds for independent elements"),
	),
	Rows:    true,
	Example: "a:histogram{bins = 2, low = 0, high = 1}",
	Run:     countInBins,
})

func countInBins(c *declare.Call) (any, error) {
	numbers, count := numbersOf(c, "self"), c.Integer("bins")
	low, high := -unbounded, unbounded
	if c.Has("low") {
		low = c.Number("low")
	}
	if c.Has("high") {
		high = c.Number("high")
	}
	work := func(ctx context.Context) ([]array.Bin, error) { return array.Histogram(ctx, numbers, count, low, high) }
	bins, err := computeOnArrays(c, len(numbers), work)
	rows := make([]value.Record, len(bins))
	for i, bin := range bins {
		density, densityErr := bin.Density(len(numbers))
		rows[i] = value.Row(
			"x", bin.Low/2+bin.High/2,
			"low", bin.Low,
			"high", bin.High,
			"count", bin.Count,
			"density", density,
			"density_err", densityErr,
		)
	}
	return rows, err
}

// wholeMethod declares a method that makes one array of all the elements of another.
func wholeMethod(name, summary string, apply func(context.Context, []float64) ([]float64, error)) declare.Function {
	run := func(c *declare.Call) (any, error) {
		numbers := numbersOf(c, "self")
		return makeArray(c, len(numbers), func(ctx context.Context) ([]float64, error) { return apply(ctx, numbers) })
	}
	args := declare.Params(arraySelf)
	example := callOnExample(name, "")
	return arrayFunction(declare.Function{Name: name, Summary: summary, Args: args, Example: example, Run: run})
}
