// Package warn carries warnings from the code that notices something to whoever shows them.
package warn

import (
	"context"
	"fmt"
	"sync"
)

type routeKey struct{}

// route is where the warnings under a context go, and where they come from.
type route struct {
	sink   func(message string)
	origin string
	given  *sync.Map // of the origins and formats that the sink has had
}

// To sends the warnings of the work under ctx to a sink, which any goroutine may call.
func To(ctx context.Context, sink func(message string)) context.Context {
	return context.WithValue(ctx, routeKey{}, route{sink: sink, given: new(sync.Map)})
}

// From starts the warnings under ctx with their origin, such as a line of a script. The sink gets each format once
// from each origin, so a message may hold numbers and yet not flood from a loop.
func From(ctx context.Context, origin string) context.Context {
	r, ok := ctx.Value(routeKey{}).(route)
	if !ok {
		return ctx
	}
	r.origin = origin
	return context.WithValue(ctx, routeKey{}, r)
}

// Printf gives a warning to the sink of ctx, if there is one.
func Printf(ctx context.Context, format string, args ...any) {
	r, ok := ctx.Value(routeKey{}).(route)
	if !ok {
		return
	}
	if r.origin == "" {
		r.sink(fmt.Sprintf(format, args...))
		return
	}
	if _, again := r.given.LoadOrStore([2]string{r.origin, format}, true); !again {
		r.sink(r.origin + ": " + fmt.Sprintf(format, args...))
	}
}
