package bindings

import (
	"errors"
	"fmt"
	"slices"
	"time"

	lua "github.com/yuin/gopher-lua"

	"csplua/core/store"
	"csplua/internal/lua51"
	"csplua/internal/textio"
)

// Share makes a session one of several that work on the same script. It
// computes only some points. The script goes on past a sweep that stays
// incomplete, to find further sweeps, and stops quietly as soon as it does anything else.
type Share struct {
	// Takes says whether to compute a missing point here.
	Takes func(Pending) bool
	// Output, if set, also gets the points that are computed here.
	Output *store.Recorder
	// Locate, if set, maps the path of a Lua file to its frozen copy.
	Locate func(path string) string
	// ForcedSince, if set, lets a sweep with `force` reuse the points stored since then.
	ForcedSince time.Time
	// Open lists the sweeps, by Pending.Call, that count as incomplete whatever this session computes.
	Open []int
	// HoldFigures keeps figures in Held, in place of writing them.
	HoldFigures bool

	// These are filled in as the script runs.
	Left   []Pending      // the missing points that were not taken
	Reused map[string]int // the number of stored points of each sweep
	Held   map[string][]byte

	calls  int
	halted bool
}

// Pending is a point that has no usable result.
type Pending struct {
	Sweep, Recipe, Key string
	Call, Position     int       // of its sweep in the script, and of itself in the sweep
	Label              string    // its parameters, for people
	Stored             time.Time // of the unusable outcome that it has, if any
}

// ID is the same wherever the point is computed in the same way.
func (p Pending) ID() string {
	return shortDigest(fmt.Appendf(nil, "%q%q%q", p.Sweep, p.Recipe, p.Key))
}

func (s *Share) incomplete() bool { return s != nil && s.halted }

func (s *Share) forces(sw *sweep, stored *store.Point) bool {
	return sw.boolean("force") && (s == nil || s.ForcedSince.IsZero() || stored.Time.Before(s.ForcedSince))
}

func (s *Share) takes(sw *sweep, position int, stored *store.Point) bool {
	if s == nil || taskOf(sw.ctx).isPoint() {
		return true
	}
	p := sw.points[position]
	pending := Pending{Sweep: sw.view, Recipe: sw.recipe, Key: p.key, Call: s.calls, Position: position, Label: brief(p.params)}
	if stored != nil {
		pending.Stored = stored.Time
	}
	if s.Takes != nil && s.Takes(pending) {
		return true
	}
	s.Left = append(s.Left, pending)
	return false
}

// close notes the end of a sweep, and reports whether it is incomplete.
func (s *Share) close(sw *sweep, elsewhere int) bool {
	if s == nil || taskOf(sw.ctx).isPoint() {
		return false
	}
	if s.Reused == nil {
		s.Reused = map[string]int{}
	}
	s.Reused[sw.view] += len(sw.points) - elsewhere
	open := elsewhere > 0 || slices.Contains(s.Open, s.calls)
	s.calls, s.halted = s.calls+1, s.halted || open
	return open
}

var errIncomplete = errors.New("an earlier sweep is incomplete")

func (s *Session) haltIfIncomplete(L *lua.LState) {
	if s.config.Share.incomplete() && !taskOf(L.Context()).isPoint() {
		lua51.Stop(L, errIncomplete)
	}
}

// pending stands for the rows of an incomplete sweep.
type pending struct{}

// pendingRows returns a value that stops the script when it is used.
func (s *Session) pendingRows() lua.LValue {
	L := s.vm.State()
	stop := func(L *lua.LState) int { return lua51.Stop(L, errIncomplete) }
	return &lua.LUserData{Value: pending{}, Metatable: L.SetFuncs(L.NewTable(), map[string]lua.LGFunction{"__index": stop, "__newindex": stop, "__len": stop})}
}

// saveFigure writes a figure, or holds it back.
func (c *call) saveFigure(path string, content []byte) error {
	share := c.config.Share
	if share == nil || !share.HoldFigures || taskOf(c.ctx).isPoint() {
		return textio.WriteBytes(path, content)
	}
	if share.Held == nil {
		share.Held = map[string][]byte{}
	}
	share.Held[path] = content
	return nil
}
