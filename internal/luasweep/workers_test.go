package luasweep

import (
	"context"
	"errors"
	"slices"
	"testing"

	"csplua/internal/expect"
	"csplua/internal/warn"
)

var errNoRoom = errors.New("no room")

// poolWithRoom has three jobs and room for some workers. It counts the starts, and calls meanwhile before any wait.
func poolWithRoom(room int, starts *int, meanwhile func()) *pool {
	start := func(context.Context) (*worker, error) {
		*starts++
		if *starts > room {
			return nil, errNoRoom
		}
		return &worker{}, nil
	}
	return newPool(3, start, func(wait func()) {
		meanwhile()
		wait()
	})
}

func TestPointsWaitForAWorkerWhenNoOtherFits(t *testing.T) {
	var warnings []string
	ctx := warn.To(t.Context(), func(message string) { warnings = append(warnings, message) })
	var p *pool
	var only *worker
	starts := 0
	p = poolWithRoom(1, &starts, func() { p.giveBack(only) })
	only = expect.Must(p.take(ctx))
	for range 2 {
		if w, err := p.take(ctx); w != only {
			t.Fatal(w, err)
		}
	}
	if starts != 2 || !slices.Equal(warnings, []string{"isolate uses 1 of the 3 jobs: no room"}) {
		t.Error(starts, warnings)
	}
}

func TestTheWaitForAWorkerAnswersAnInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(warn.To(t.Context(), func(string) {}))
	p := poolWithRoom(1, new(0), cancel)
	expect.Must(p.take(ctx))
	if _, err := p.take(ctx); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestACopyThatDoesNotFitIsTriedOnce(t *testing.T) {
	starts := 0
	p := poolWithRoom(0, &starts, func() { t.Fatal("there is no worker to wait for") })
	for range 2 {
		if _, err := p.take(t.Context()); !errors.Is(err, errNoRoom) || starts != 1 {
			t.Error(err, starts)
		}
	}
}
