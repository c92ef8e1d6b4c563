package bindings

import (
	"bytes"
	"errors"
	"fmt"
	"io"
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
	// HoldFiles keeps figures and tables in Held, in place of writing them.
	HoldFiles bool

	// These are filled in as the script runs.
	Left   []Pending      // the missing points that were not taken
	Reused map[string]int // the number of stored points of each sweep
	Held   map[string][]byte
}

// Pending is a point that has no usable result.
type Pending struct {
	Sweep    string
	ID       string // the same wherever this point is computed in the same way
	Position int    // in its sweep
	Label    string
	Error    string // of the last attempt
}

func (s *Share) incomplete() bool { return s != nil && len(s.Left) > 0 }

func (s *Share) forces(sw *sweep, stored *store.Point) bool {
	return sw.boolean("force") && (s == nil || s.ForcedSince.IsZero() || stored.Time.Before(s.ForcedSince))
}

func (s *Share) takes(sw *sweep, position int, stored *store.Point) bool {
	if s == nil || taskOf(sw.ctx).isPoint() {
		return true
	}
	p := sw.points[position]
	pending := Pending{Sweep: sw.view, ID: shortDigest(fmt.Append(nil, []string{sw.view, sw.recipe, p.key})), Position: position, Label: brief(p.params)}
	if stored != nil {
		pending.Error = stored.Error
	}
	if s.Takes != nil && s.Takes(pending) {
		return true
	}
	s.Left = append(s.Left, pending)
	return false
}

func (s *Share) count(sw *sweep) {
	if s == nil || taskOf(sw.ctx).isPoint() {
		return
	}
	if s.Reused == nil {
		s.Reused = map[string]int{}
	}
	for _, p := range sw.points {
		if p.done {
			s.Reused[sw.view]++
		}
	}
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

// writeFile writes a figure or a table, or holds it back.
func (c *call) writeFile(path string, write func(io.Writer) error) error {
	share := c.config.Share
	if share == nil || !share.HoldFiles || taskOf(c.ctx).isPoint() {
		return textio.WriteFile(path, write)
	}
	var content bytes.Buffer
	if share.Held == nil {
		share.Held = map[string][]byte{}
	}
	err := write(&content)
	share.Held[path] = content.Bytes()
	return err
}
