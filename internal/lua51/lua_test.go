package lua51

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func runIn(ctx context.Context, source string) (output string, err error) {
	vm := New()
	var out strings.Builder
	vm.Stdout = &out
	vm.Locked(func() {
		fn, failure := vm.LoadScript(source, "stdin")
		if err = failure; err == nil {
			_, err = vm.Call(ctx, fn)
		}
	})
	return out.String(), err
}

// Each line of the file has a program and what Lua 5.1.5 prints for it.
func TestKnownFaults(t *testing.T) {
	data, err := os.ReadFile("testdata/cases.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		source, want, _ := strings.Cut(strings.TrimSpace(line), "\t")
		got, err := runIn(t.Context(), source)
		if got = strings.Join(strings.Fields(got), " "); err != nil || got != strings.Join(strings.Fields(want), " ") {
			t.Errorf("%s\n got %q, %v\nwant %q", source, got, err, want)
		}
	}
}

func TestEveryLoaderMendsAndDecodes(t *testing.T) {
	t.Chdir(t.TempDir())
	source := "#!/usr/bin/env csplua\r\n\r\n#SBATCH -t 1\r\nlocal a, b = 'α', 2\r\na, b = b, a\r\nreturn a .. b"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(source)
	bare, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(source)
	for _, saved := range []string{source, "\ufeff" + source, wide, bare} {
		if err := os.WriteFile(filepath.Join(".", "m.lua"), []byte(saved), 0o666); err != nil {
			t.Fatal(err)
		}
		if got, err := runIn(t.Context(), `print(require "m", dofile "m.lua", loadfile "m.lua"())`); got != "2α\t2α\t2α\n" {
			t.Errorf("%q, %v", got, err)
		}
	}
}

func TestErrorsKeepTheirLines(t *testing.T) {
	for source, want := range map[string]string{
		"#!x\n#SBATCH\nerror('no')":                       "stdin:3: no",
		"local a, b\n\na, b = 1, a .. 'x'":                "stdin:3: attempt to concatenate a nil value",
		"local function f()\nreturn error('no') end\nf()": "stdin:2: no",
		"x = 1\nx = = 2":                                  `stdin:2: syntax error near "="`,
	} {
		if _, err := runIn(t.Context(), source); err == nil || err.Error() != want {
			t.Errorf("%q: %v, want %s", source, err, want)
		}
	}
}

func TestInterruptAndExitCannotBeCaught(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := runIn(ctx, "while true do pcall(coroutine.wrap(function() while true do end end)) end"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("interrupt: %v", err)
	}
	ctx, cancel = WithExit(t.Context())
	defer cancel()
	if out, err := runIn(ctx, "pcall(os.exit, 3) print 'after'"); out != "" || !errors.Is(err, Exit{3}) {
		t.Errorf("exit: %q, %v", out, err)
	}
}

func TestAbandonedCoroutinesAreFreed(t *testing.T) {
	before := runtime.NumGoroutine()
	_, err := runIn(t.Context(), `for i = 1, 3000 do
		coroutine.wrap(function() pcall(coroutine.yield) end)()
		if i % 300 == 0 then collectgarbage() end
	end`)
	if left := runtime.NumGoroutine() - before; err != nil || left > 2000 {
		t.Errorf("%d goroutines left, %v", left, err)
	}
}
