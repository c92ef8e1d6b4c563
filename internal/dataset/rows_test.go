package dataset

import (
	"context"
	"errors"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
)

// endingContext ends once it has been asked so many times.
type endingContext struct {
	context.Context
	answers int
}

func (c *endingContext) Err() error {
	c.answers--
	if c.answers < 0 {
		return context.Canceled
	}
	return nil
}

func TestALongListIsLeftHalfReadWhenItsContextEnds(t *testing.T) {
	L := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer L.Close()
	L.SetContext(&endingContext{Context: context.Background(), answers: 2})
	if _, err := listed(L, convert.List(L, make([]float64, 5000))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
