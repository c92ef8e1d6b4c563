package rng

import "testing"

// The first two outputs follow by hand from the definition of xoshiro256++.
func TestGeneratorIsXoshiro(t *testing.T) {
	s := Source{1, 2, 3, 4}
	for _, want := range []uint64{41943041, 58720359, 3588806011781223} {
		if got := s.Uint64(); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	}
}

func TestStreamsAreFrozen(t *testing.T) {
	if got := New(0)[0]; got != 0xe220a8397b1dcdaf {
		t.Errorf("New(0) starts with %#x", got)
	}
	if got := Derive(7, 1, 2); got != 0x2180b93f901c737a {
		t.Errorf("Derive(7, 1, 2) = %#x", got)
	}
}

func TestSubstreamsDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	for i := range uint64(27000) {
		seen[Derive(i%30, i/30%30, i/900)] = true
	}
	if len(seen) != 27000 {
		t.Errorf("%d distinct seeds of 27000", len(seen))
	}
}
