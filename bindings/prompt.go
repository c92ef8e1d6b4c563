package bindings

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"csplua/internal/lua51"
)

// PromptScript is the script name of a run that was typed at the prompt.
const PromptScript = "(repl)"

// ErrUnfinished is returned by Enter when the text needs more lines.
var ErrUnfinished = errors.New("the entry is unfinished")

// Enter runs what was typed at the prompt, prints its values, and adds it to the run's text.
func (s *Session) Enter(ctx context.Context, entry string) (err error) {
	s.vm.Locked(func() {
		var chunk *lua.LFunction
		if chunk, err = s.vm.LoadEntry(entry, "input"); lua51.Incomplete(err) {
			err = ErrUnfinished
		}
		if err != nil {
			return
		}
		s.warned.Clear()
		s.recorder.AppendSource(entry + "\n")
		var results []lua.LValue
		if results, err = s.execute(ctx, entry, chunk); errors.Is(err, ErrInterrupted) {
			s.recorder.AppendSource(interruptedMark)
		}
		if len(results) == 0 {
			return
		}
		s.vm.State().SetGlobal("_", results[0])
		shown := make([]string, len(results))
		for i, v := range results {
			if shown[i] = s.display(v); s.vm.State().GetMetaField(v, "__tostring") != lua.LNil {
				if text, _ := s.execute(ctx, entry, s.vm.State().NewFunction(stringify), v); len(text) > 0 {
					shown[i] = text[0].String()
				}
			}
		}
		_, err = fmt.Fprintln(s.vm.Stdout, strings.Join(shown, "\t"))
	})
	return err
}

func stringify(L *lua.LState) int {
	L.Push(L.ToStringMeta(L.Get(1)))
	return 1
}

const interruptedMark = "-- (interrupted)\n"

// Replay enters a stored prompt session again, but for the entries that were interrupted.
func (s *Session) Replay(ctx context.Context, typed string) error {
	for entry := ""; typed != ""; {
		var line string
		line, typed, _ = strings.Cut(typed, "\n")
		if entry += line; strings.HasPrefix(typed, interruptedMark) {
			entry, typed = "", typed[len(interruptedMark):]
			continue
		}
		switch err := s.Enter(ctx, entry); {
		case errors.Is(err, ErrUnfinished):
			entry += "\n"
			continue
		case errors.Is(err, lua51.Exit{}):
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case err != nil:
			s.say("%v", err)
		}
		entry = ""
	}
	return nil
}

var (
	lastPath = regexp.MustCompile(`((?:[A-Za-z_]\w*[.:])*)(\w*)$`)
	// callee matches the text before the brace of an option table.
	callee   = regexp.MustCompile(`([A-Za-z_][\w.:]*)\s*(?:\((?:[^()]*,)?\s*)?$`)
	keywords = strings.Fields("and break do else elseif end false for function if in local nil not or repeat return then true until while")
)

// Complete returns the word that ends the text typed so far, and what it could grow into.
func (s *Session) Complete(typed string) (word string, completions []string) {
	parts := lastPath.FindStringSubmatch(typed)
	path, word := parts[1], parts[2]
	s.vm.Locked(func() {
		if completions = s.optionsAt(strings.TrimSuffix(typed, word)); completions != nil {
			return
		}
		if completions = s.members(s.lookUp(path)); path == "" {
			completions = append(completions, keywords...)
		}
		if parts[0] == "" {
			completions = nil
		}
	})
	completions = slices.DeleteFunc(completions, func(name string) bool { return !strings.HasPrefix(name, word) })
	slices.Sort(completions)
	return word, completions
}

// optionsAt lists the options of the call whose table the text ends in, if a name is due there.
func (s *Session) optionsAt(typed string) (names []string) {
	if trimmed := strings.TrimRight(typed, " \n"); !strings.HasSuffix(trimmed, "{") && !strings.HasSuffix(trimmed, ",") {
		return nil
	}
	for i, depth := len(typed)-1, 0; i >= 0; i-- {
		switch typed[i] {
		case '}', ')':
			depth++
		case '{', '(':
			if depth--; depth >= 0 {
				continue
			}
			if match := callee.FindStringSubmatch(typed[:i]); match != nil && typed[i] == '{' && s.declared[s.lookUp(match[1])] != nil {
				for _, option := range s.declared[s.lookUp(match[1])].options {
					names = append(names, option.name+" = ")
				}
			}
			return names
		}
	}
	return nil
}
