// Package value is the data that passes between scripts, solvers and the
// database. A value is nil, a bool, a float64, a string, a list ([]any, or
// []float64 when all are numbers) or a Record.
package value

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Field is one named value.
type Field struct {
	Name  string
	Value any
}

// Record is a row: named values in order.
type Record []Field

// Get returns the value of a name, or nil.
func (r Record) Get(name string) any {
	for _, field := range r {
		if field.Name == name {
			return field.Value
		}
	}
	return nil
}

// With sets a value, in place if the name is there already.
func (r Record) With(name string, v any) Record {
	for i := range r {
		if r[i].Name == name {
			r[i].Value = v
			return r
		}
	}
	return append(r, Field{name, v})
}

// Sorted returns a copy in the order of the names.
func (r Record) Sorted() Record {
	return slices.SortedFunc(slices.Values(r), func(a, b Field) int { return strings.Compare(a.Name, b.Name) })
}

// Row makes a record from alternating names and values. An int becomes a float64.
func Row(pairs ...any) Record {
	r := make(Record, 0, len(pairs)/2)
	for i := 0; i < len(pairs); i += 2 {
		v := pairs[i+1]
		if n, ok := v.(int); ok {
			v = float64(n)
		}
		r = append(r, Field{pairs[i].(string), v})
	}
	return r
}

// FormatNumber writes the shortest text that reads back as x.
func FormatNumber(x float64) string { return string(appendNumber(nil, x)) }

func appendNumber(out []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsInf(x, 0):
		return append(out, strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+")+"inity"...)
	case size >= 1e-5 && size < 1e16:
		return strconv.AppendFloat(out, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(out, x, 'g', -1, 64)
}

// Encode writes a value as JSON, extended with NaN, Infinity and Go's string escapes so that nothing is lost.
func Encode(v any) []byte { return appendValue(nil, v) }

func appendValue(out []byte, v any) []byte {
	switch v := v.(type) {
	case nil:
		return append(out, "null"...)
	case bool:
		return strconv.AppendBool(out, v)
	case float64:
		return appendNumber(out, v)
	case string:
		return strconv.AppendQuote(out, v)
	case []float64:
		return appendAll(out, "[]", v, appendNumber)
	case []any:
		return appendAll(out, "[]", v, appendValue)
	case Record:
		return appendAll(out, "{}", v, func(out []byte, f Field) []byte {
			return appendValue(append(strconv.AppendQuote(out, f.Name), ':'), f.Value)
		})
	}
	return strconv.AppendQuote(out, fmt.Sprint(v))
}

func appendAll[T any](out []byte, brackets string, items []T, one func([]byte, T) []byte) []byte {
	out = append(out, brackets[0])
	for i, item := range items {
		if i > 0 {
			out = append(out, ',')
		}
		out = one(out, item)
	}
	return append(out, brackets[1])
}

var errSyntax = errors.New("not an encoded value")

// Decode is the inverse of Encode.
func Decode(data []byte) (any, error) {
	d := decoder{rest: string(data)}
	v := d.value(0)
	if d.failed || d.rest != "" {
		return nil, errSyntax
	}
	return v, nil
}

// MaxDepth is how deep lists and records may nest.
const MaxDepth = 100

type decoder struct {
	rest   string
	failed bool
}

func (d *decoder) take(token string) (found bool) {
	d.rest, found = strings.CutPrefix(d.rest, token)
	return found
}

func (d *decoder) items(closer string, read func()) {
	for first := true; !d.failed && !d.take(closer); first = false {
		d.failed = !first && !d.take(",")
		read()
	}
}

func (d *decoder) text() string {
	quoted, err := strconv.QuotedPrefix(d.rest)
	d.failed, d.rest = d.failed || err != nil, d.rest[len(quoted):]
	text, _ := strconv.Unquote(quoted) // fails only if QuotedPrefix did
	return text
}

func (d *decoder) value(depth int) any {
	switch {
	case depth > MaxDepth+1:
		d.failed = true
		return nil
	case d.take("null"):
		return nil
	case d.take("true"):
		return true
	case d.take("false"):
		return false
	case strings.HasPrefix(d.rest, `"`):
		return d.text()
	case d.take("["):
		list := []any{}
		d.items("]", func() { list = append(list, d.value(depth+1)) })
		return Compact(list)
	case d.take("{"):
		record := Record{}
		d.items("}", func() {
			name := d.text()
			d.failed = d.failed || !d.take(":")
			record = append(record, Field{name, d.value(depth + 1)})
		})
		return record
	}
	end := strings.IndexAny(d.rest, ",]}")
	if end < 0 {
		end = len(d.rest)
	}
	x, err := strconv.ParseFloat(d.rest[:end], 64)
	d.failed, d.rest = d.failed || err != nil, d.rest[end:]
	return x
}

// Compact returns a list as []float64 if it holds only numbers.
func Compact(list []any) any {
	numbers := make([]float64, len(list))
	for i, item := range list {
		x, ok := item.(float64)
		if !ok {
			return list
		}
		numbers[i] = x
	}
	return numbers
}

// List returns the items of either kind of list.
func List(v any) (items []any, ok bool) {
	numbers, ok := v.([]float64)
	if !ok {
		items, ok = v.([]any)
		return items, ok
	}
	for _, x := range numbers {
		items = append(items, x)
	}
	return items, true
}
