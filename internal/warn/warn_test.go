package warn

import (
	"slices"
	"testing"
)

func TestEachOriginGivesEachFormatOnce(t *testing.T) {
	var got []string
	sink := func(message string) { got = append(got, message) }
	ctx := To(t.Context(), sink)
	for i := range 2 {
		Printf(From(ctx, "a"), "large: %d", i)
		Printf(From(ctx, "a"), "small: %d", i)
		Printf(From(ctx, "b"), "large: %d", i)
		Printf(ctx, "plain: %d", i)
	}
	Printf(From(To(ctx, sink), "a"), "large: %d", 2)
	Printf(From(t.Context(), "a"), "without a sink")
	want := []string{"a: large: 0", "a: small: 0", "b: large: 0", "plain: 0", "plain: 1", "a: large: 2"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
