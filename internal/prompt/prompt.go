// Package prompt is what the REPL does with a line, apart from the terminal: it runs entries,
// prints their values, replays a stored session, and completes names.
package prompt

import (
	"context"
	"errors"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/convert"
	"csplua/internal/display"
	"csplua/internal/lua51"
	"csplua/internal/session"
)

// ErrUnfinished is returned by Enter when the text needs more lines.
var ErrUnfinished = errors.New("the entry is unfinished")

// interruptedMark follows an interrupted entry in the stored text of a run.
const interruptedMark = "-- (interrupted)\n"

// ScriptEnd separates a script from the entries that followed it, in the stored text of a run.
const ScriptEnd = "\n-- (csplua -i: the script ends here, and the prompt begins)\n"

// Enter runs what was typed, prints its values, and adds it to the run's text.
// The commands help, exit and quit do what they say, unless they are variables of the user's.
func Enter(ctx context.Context, s *session.Session, entry string) (err error) {
	s.Host.VM.Locked(func() {
		if exit, asked := askedExit(s.Host.Library, entry); asked {
			err = exit
			return
		}
		err = enter(ctx, s, spellOutHelp(s.Host.Library, entry))
	})
	return err
}

// Unfinished reports whether an entry needs more lines.
func Unfinished(s *session.Session, entry string) bool {
	var err error
	s.Host.VM.Locked(func() { _, err = s.Host.VM.LoadEntry(entry, "input") })
	return lua51.Incomplete(err)
}

func enter(ctx context.Context, s *session.Session, entry string) error {
	chunk, err := s.Host.VM.LoadEntry(entry, "input")
	if lua51.Incomplete(err) {
		return ErrUnfinished
	}
	if err != nil {
		return err
	}
	s.ForgetWarnings()
	recorder := s.Host.Engine.Recorder
	recorder.AppendSource(entry + "\n")
	results, err := s.Execute(ctx, entry, chunk)
	if errors.Is(err, session.ErrInterrupted) {
		recorder.AppendSource(interruptedMark)
	}
	if len(results) == 0 {
		return err
	}
	s.Host.VM.State().SetGlobal("_", results[0])
	shown := make([]string, len(results))
	for i, v := range results {
		shown[i] = show(ctx, s, v)
	}
	_, err = fmt.Fprintln(s.Host.VM.Stdout, strings.Join(shown, "\t"))
	return err
}

// show prefers a value's own __tostring, unless that fails, or is that of an array, which gives only the length.
func show(ctx context.Context, s *session.Session, v lua.LValue) string {
	L := s.Host.VM.State()
	if L.GetMetaField(v, "__tostring") != lua.LNil && convert.SequenceOf(v) == nil {
		texts, err := s.Execute(ctx, "", L.NewFunction(stringify), v)
		if err == nil {
			return texts[0].String()
		}
	}
	return display.Text(v, s.Host.Library.Label)
}

func stringify(L *lua.LState) int {
	L.Push(L.ToStringMeta(L.Get(1)))
	return 1
}

// Replay enters a stored session again, but for the entries that were interrupted.
// An entry that fails is reported, as it was when it was typed.
func Replay(ctx context.Context, s *session.Session, typed string) error {
	entry := ""
	for typed != "" {
		line, rest, _ := strings.Cut(typed, "\n")
		rest, wasInterrupted := strings.CutPrefix(rest, interruptedMark)
		typed = rest
		if wasInterrupted {
			entry = ""
			continue
		}
		// What is stored is plain Lua: an exit in it was a variable, and did not end the session.
		var err error
		s.Host.VM.Locked(func() { err = enter(ctx, s, entry+line) })
		switch {
		case errors.Is(err, ErrUnfinished):
			entry += line + "\n"
			continue
		case errors.Is(err, lua51.Exit{Status: 0}):
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case err != nil:
			s.Say(err.Error())
		}
		entry = ""
	}
	return nil
}
