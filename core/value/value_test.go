package value

import (
	"bytes"
	"math"
	"testing"
)

func FuzzDecodeInvertsEncode(f *testing.F) {
	f.Add(Encode(Row("a\x00\xff\"", []float64{0.1, math.NaN(), math.Inf(-1), 5e-324}, "ε", []any{true, nil, "x", Record{}})))
	f.Add([]byte("[1,"))
	f.Fuzz(func(t *testing.T, data []byte) {
		v, err := Decode(data)
		if err != nil {
			return
		}
		again, err := Decode(Encode(v))
		if err != nil || !bytes.Equal(Encode(again), Encode(v)) {
			t.Errorf("%q became %q, %v", Encode(v), Encode(again), err)
		}
	})
}

func TestEncodingIsFrozen(t *testing.T) {
	const want = `{"k":4,"x":[0.30000000000000004,1e-07,1000000,-Infinity,NaN],"s":"α\n"}`
	tenth := 0.1
	got := Encode(Row("k", 4, "x", []float64{tenth + 0.2, 1e-7, 1e6, math.Inf(-1), math.NaN()}, "s", "α\n"))
	if back, err := Decode(got); string(got) != want || err != nil || string(Encode(back)) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
