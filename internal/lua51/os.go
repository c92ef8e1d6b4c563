package lua51

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/ncruces/go-strftime"
	lua "github.com/yuin/gopher-lua"

	"csplua/internal/system"
)

// Exit is the cause with which os.exit ends the context of WithExit.
type Exit struct{ Status int }

func (e Exit) Error() string { return fmt.Sprintf("exit status %d", e.Status) }

type exitKey struct{}

// WithExit returns a context that os.exit ends, so that Go code can still clean up.
func WithExit(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	return context.WithValue(ctx, exitKey{}, cancel), func() { cancel(nil) }
}

func (vm *VM) openOS() {
	vm.override("os", map[string]lua.LGFunction{
		"clock": func(L *lua.LState) int { return push(L, lua.LNumber(system.CPUTime().Seconds())) },
		"date":  date,
		"exit":  exit,
		"execute": func(L *lua.LState) int {
			command := vm.shell(L, optString(L, 1, "exit 1"))
			command.Stdin = os.Stdin
			var err error
			vm.Unlocked(func() { err = command.Run() })
			if failed, ok := errors.AsType[*exec.ExitError](err); ok {
				return push(L, lua.LNumber(failed.ExitCode()*256))
			} else if err != nil {
				return push(L, lua.LNumber(-1))
			}
			return push(L, lua.LNumber(0))
		},
		"getenv": func(L *lua.LState) int {
			vm.noteInput(L, "env", checkString(L, 1))
			if text, ok := os.LookupEnv(checkString(L, 1)); ok {
				return push(L, lua.LString(text))
			}
			return push(L, lua.LNil)
		},
	})
}

func (vm *VM) shell(L *lua.LState, line string) *exec.Cmd {
	vm.noteOutput(L)
	command := exec.CommandContext(L.Context(), "/bin/sh", "-c", line)
	if runtime.GOOS == "windows" {
		command = exec.CommandContext(L.Context(), "cmd", "/c", line)
	}
	command.Stdout, command.Stderr = vm.Stdout, vm.Stderr
	return command
}

func exit(L *lua.LState) int {
	status := 0
	if L.Get(1) == lua.LFalse {
		status = 1
	} else if L.Get(1) != lua.LTrue {
		status = optInt(L, 1, 0)
	}
	return Stop(L, Exit{status})
}

// Stop ends the context of WithExit with a cause, and unwinds. No pcall catches it.
func Stop(L *lua.LState, cause error) int {
	if cancel, ok := L.Context().Value(exitKey{}).(context.CancelCauseFunc); ok {
		cancel(cause)
	}
	return throw(L, lua.LString(cause.Error()))
}

func date(L *lua.LState) int {
	layout, universal := strings.CutPrefix(optString(L, 1, "%c"), "!")
	when := time.Unix(int64(optInt(L, 2, int(time.Now().Unix()))), 0)
	if universal {
		when = when.UTC()
	}
	if !strings.HasPrefix(layout, "*t") {
		return push(L, lua.LString(strftime.Format(layout, when)))
	}
	t := L.NewTable()
	values := []int{when.Year(), int(when.Month()), when.Day(), when.Hour(), when.Minute(), when.Second(), int(when.Weekday()) + 1, when.YearDay()}
	for i, name := range []string{"year", "month", "day", "hour", "min", "sec", "wday", "yday"} {
		t.RawSetString(name, lua.LNumber(values[i]))
	}
	t.RawSetString("isdst", lua.LBool(when.IsDST()))
	return push(L, t)
}
