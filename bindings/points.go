package bindings

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/value"
	"csplua/internal/system"
)

// point is one set of parameters of a sweep.
type point struct {
	params value.Record
	key    string         // the identity: the parameters, whatever their order
	rows   []value.Record // once it is done
	done   bool
}

const maxPoints = 1e7

func (p *point) stream() uint64 {
	sum := sha256.Sum256([]byte(p.key))
	return binary.LittleEndian.Uint64(sum[:])
}

// canonical sorts the fields of records at every depth, and drops the sign of zero.
func canonical(v any) any {
	switch v := v.(type) {
	case float64:
		return v + 0
	case value.Record:
		sorted := v.Sorted()
		for i := range sorted {
			sorted[i].Value = canonical(sorted[i].Value)
		}
		return sorted
	case []any:
		items := slices.Clone(v)
		for i := range items {
			items[i] = canonical(items[i])
		}
		return items
	}
	return v
}

func keyOf(params value.Record) string {
	key := value.Encode(canonical(params))
	if len(key) > 400 {
		return shortDigest(key)
	}
	return string(key)
}

// parameters converts values that may be graphs or functions, which count by their content.
func (c *call) parameters() converter {
	known := map[lua.LValue]string{}
	return converter{func(v lua.LValue) string {
		if known[v] == "" {
			known[v] = c.label(v) + " #" + c.fingerprint(v)
		}
		return known[v]
	}}
}

// grid returns the combinations of the axes, the last axis changing fastest.
func grid(axes value.Record, samples int) ([]value.Record, error) {
	size := float64(samples)
	for i, axis := range axes {
		values, isList := value.List(axis.Value)
		if !isList {
			values = []any{axis.Value}
		}
		axes[i].Value, size = values, size*float64(len(values))
	}
	if err := checkSweepSize(size, len(axes)); err != nil {
		return nil, err
	}
	combinations := []value.Record{{}}
	for _, axis := range axes {
		var longer []value.Record
		for _, partial := range combinations {
			for _, v := range axis.Value.([]any) {
				longer = append(longer, append(slices.Clip(partial), value.Field{Name: axis.Name, Value: v}))
			}
		}
		combinations = longer
	}
	return combinations, nil
}

func checkSweepSize(points float64, columns int) error {
	if points > maxPoints {
		return fmt.Errorf("the sweep has %.3g points, and the limit is %.0e", points, maxPoints)
	}
	return system.CheckMemory("this sweep", points*float64(1500+200*columns))
}

// listPoints expands over, fixed, derive, where and samples. A point that is listed twice counts once.
func (c *call) listPoints() ([]*point, error) {
	convert, samples := c.parameters(), max(c.integer("samples"), 1)
	bases, err := []value.Record{{}}, error(nil)
	if over := c.raw("over"); over != nil {
		if bases, err = convert.rows(over); err != nil {
			return nil, fmt.Errorf("over: %w", err)
		}
		if _, isList := listItems(over); isList {
			err = checkSweepSize(float64(len(bases))*float64(samples), 1)
		} else {
			bases, err = grid(bases[0], samples)
		}
	}
	var fixed value.Record
	if given, ok := c.raw("fixed").(*lua.LTable); ok && err == nil {
		fixed, err = convert.record(given, 0)
	}
	if err != nil {
		return nil, err
	}
	var points []*point
	seen := make(map[string]bool, len(bases))
	for _, params := range bases {
		if params, err = c.complete(params, fixed, convert); err != nil || c.ctx.Err() != nil {
			return nil, cmp.Or(err, c.ctx.Err())
		}
		for sample := 1; params != nil && sample <= samples; sample++ {
			p := &point{params: params}
			if c.has("samples") {
				if p.params, err = join(params, value.Row("sample", sample), "samples"); err != nil {
					return nil, err
				}
			}
			if p.key = keyOf(p.params); !seen[p.key] {
				points, seen[p.key] = append(points, p), true
			}
		}
	}
	return points, nil
}

func join(params, more value.Record, source string) (value.Record, error) {
	for _, field := range more {
		if params.Get(field.Name) != nil {
			return nil, fmt.Errorf("%s gives %q, which is a parameter already", source, field.Name)
		}
	}
	return append(slices.Clip(params), more...), nil
}

// complete adds the fixed and derived values to a point. It returns nil if the filter drops the point.
func (c *call) complete(params, fixed value.Record, convert converter) (value.Record, error) {
	params, err := join(params, fixed, "fixed")
	if err != nil {
		return nil, err
	}
	ask := func(option string) (lua.LValue, error) {
		results, err := c.vm.Call(c.ctx, c.raw(option), c.toLua(params))
		return append(results, lua.LNil)[0], err
	}
	if c.has("derive") {
		answer, err := ask("derive")
		if err != nil {
			return nil, err
		}
		t, ok := answer.(*lua.LTable)
		if !ok {
			return nil, errors.New("derive must return a table of named values, got " + describe(answer))
		}
		derived, err := convert.record(t, 0)
		if err != nil {
			return nil, err
		}
		for _, field := range derived {
			if old := params.Get(field.Name); old != nil && !sameValue(old, field.Value) {
				return nil, fmt.Errorf("derive changes the parameter %q; give the new value another name", field.Name)
			}
			params = slices.Clone(params).With(field.Name, field.Value)
		}
	}
	if c.has("where") {
		if keep, err := ask("where"); err != nil || lua.LVIsFalse(keep) {
			return nil, err
		}
	}
	return params, nil
}

func sameValue(a, b any) bool {
	return string(value.Encode(canonical(a))) == string(value.Encode(canonical(b)))
}
