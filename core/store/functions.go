package store

import (
	"database/sql/driver"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"modernc.org/sqlite"
)

func init() {
	for name, f := range map[string]struct {
		least   int
		compute func([]float64) float64
	}{
		"stddev": {2, func(xs []float64) float64 { return stat.StdDev(xs, nil) }},
		"stderr": {2, func(xs []float64) float64 { return stat.StdErr(stat.StdDev(xs, nil), float64(len(xs))) }},
		"median": {1, median},
		// SQLite's own would count a stored NaN as 0.
		"avg": {1, func(xs []float64) float64 { return sum(xs) / float64(len(xs)) }},
		"sum": {1, sum},
	} {
		sqlite.MustRegisterFunction(name, &sqlite.FunctionImpl{
			NArgs: 1, Deterministic: true,
			MakeAggregate: func(sqlite.FunctionContext) (sqlite.AggregateFunction, error) {
				return &aggregate{name: name, least: f.least, compute: f.compute}, nil
			},
		})
	}
}

func sum(xs []float64) float64 {
	if plain := floats.Sum(xs); math.IsInf(plain, 0) {
		return plain // compensation would turn it into NaN
	}
	return floats.SumCompensated(xs)
}

func median(xs []float64) float64 {
	if floats.HasNaN(xs) {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(xs))
	return sorted[(len(xs)-1)/2]/2 + sorted[len(xs)/2]/2
}

// aggregate gathers the numbers of a group or window. Like SQL's own, it skips NULL.
type aggregate struct {
	name    string
	least   int // with fewer numbers the answer is NULL
	compute func([]float64) float64
	numbers []float64
	reals   bool // not all were INTEGER
}

func (a *aggregate) Step(_ *sqlite.FunctionContext, args []driver.Value) error {
	switch v := args[0].(type) {
	case nil:
	case int64:
		a.numbers = append(a.numbers, float64(v))
	case float64:
		a.numbers, a.reals = append(a.numbers, v), true
	default:
		x, err := strconv.ParseFloat(fmt.Sprintf("%s", v), 64)
		if err != nil {
			return fmt.Errorf("%s needs numbers, got %.40q", a.name, v)
		}
		a.numbers, a.reals = append(a.numbers, x), true
	}
	return nil
}

// WindowInverse drops the oldest number: windows only slide forward.
func (a *aggregate) WindowInverse(_ *sqlite.FunctionContext, args []driver.Value) error {
	if args[0] != nil {
		a.numbers = a.numbers[1:]
	}
	return nil
}

func (a *aggregate) WindowValue(*sqlite.FunctionContext) (driver.Value, error) {
	if len(a.numbers) < a.least {
		return nil, nil
	}
	x := a.compute(a.numbers)
	if a.name == "sum" && !a.reals && math.Abs(x) < 1<<53 {
		return int64(x), nil
	}
	cell, _ := toCell(x)
	return cell, nil
}

func (*aggregate) Final(*sqlite.FunctionContext) {}
