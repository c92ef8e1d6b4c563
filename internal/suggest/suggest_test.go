package suggest

import "testing"

func TestClosest(t *testing.T) {
	options := []string{"k", "alpha", "eps"}
	for name, want := range map[string]string{
		"alhpa":   `did you mean "alpha"?`,
		"epsilon": `did you mean "eps"?`,
		"K":       `did you mean "k"?`,
		"k2":      `did you mean "k"?`,
		"ok":      "there are: k, alpha, eps",
		"n":       "there are: k, alpha, eps",
	} {
		if got := Closest(name, options); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
	if got := Closest("k", nil); got != "there are none" {
		t.Errorf("without candidates: %s", got)
	}
}
