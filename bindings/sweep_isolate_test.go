package bindings

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"csplua/core/store"
	"csplua/core/sweep"
	"csplua/internal/expect"
)

// sessionWith is a session in the current folder, with a configuration that a test has adjusted.
func sessionWith(t *testing.T, source string, out *strings.Builder, adjust func(*Config)) *Session {
	t.Helper()
	db := expect.Must(store.Open("results.db"))
	t.Cleanup(func() { db.Close() })
	config := Config{DB: db, Run: script(source), Jobs: 2, Stdout: out, Stderr: out}
	adjust(&config)
	return expect.Must(NewSession(config))
}

func TestIsolatedRowsDoNotDependOnTheJobs(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `local count, memo = 0, {}
		csp.print(csp.sweep{samples = 12, isolate = true, run = function(p)
			count = count + 1
			memo.u = memo.u or math.random()
			return {count = count, u = memo.u, u0 = csp.anneal.run{n = 30, k = 3, alpha = 3, tau = 2}.u0}
		end})`
	var printed []string
	for _, jobs := range []int{1, 2, 5} {
		var out strings.Builder
		s := sessionWith(t, source, &out, func(c *Config) { c.Jobs = jobs })
		if err := s.RunScript(t.Context()); err != nil {
			t.Fatal(err, &out)
		}
		printed = append(printed, out.String())
	}
	if len(slices.Compact(printed)) != 1 {
		t.Error(printed)
	}
}

// Each point spins in pure Lua until it sees the other's file, so in one state the first would never end.
func TestIsolatedPointsRunLuaAtOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `csp.sweep{samples = 2, isolate = true, run = function(p)
		io.open("began" .. p.sample, "w"):close()
		local other = "began" .. 3 - p.sample
		repeat until os.rename(other, other)
	end}`
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if err := newSession(t, script(source), &strings.Builder{}).RunScript(ctx); err != nil {
		t.Error(err)
	}
}

// The first point is in the middle of the module until the second, whose own sweep needs it too, has ended.
func TestAnIsolatedSweepLoadsAModuleThatAnotherPointIsLoading(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, map[string]string{"slow.lua": `if not BEGUN then
			BEGUN = true
			repeat PAUSE() until ENDED
		end
		return 7`})
	out := mustRun(t, `function PAUSE() csp.anneal.run{n = 10, k = 3, alpha = 1, tau = 1} end
		local rows = csp.sweep{samples = 2, run = function(p)
			if p.sample == 1 then return {v = require "slow"} end
			repeat PAUSE() until BEGUN
			local inner = csp.sweep{isolate = true, run = function() return {v = require "slow"} end}
			ENDED = true
			return inner
		end}
		print(rows[1].v, rows[2].v)`)
	if !strings.HasSuffix(out, "7\t7\n") {
		t.Error(out)
	}
}

// settledRoutes are those that can be in one program.
func settledRoutes() []string {
	isUnsettled := func(name string) bool { return routes[name].isUnsettled }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(routes)), isUnsettled)
}

func TestPointsAreReusedWithAndWithoutIsolation(t *testing.T) {
	expect.Slow(t)
	const allReused = "sweep first: 0 computed, 3 reused\nsweep second: 0 computed, 2 reused\n"
	p := program{routes: settledRoutes(), used: map[string]int{}, unrelated: map[string]int{}}
	folder := t.TempDir()
	var before string
	for _, isolate := range []bool{false, true} {
		p.used["constant"]++
		p.isolate = isolate
		before, _ = p.run(t, folder)
		p.isolate = !isolate
		if _, reports := p.run(t, folder); !strings.HasSuffix(reports, allReused) {
			t.Errorf("stored with isolate = %t:\n%s", isolate, reports)
		}
	}
	p.isolate = false
	if plain, _ := p.run(t, t.TempDir()); plain != before {
		t.Errorf("the rows are\n%sand without isolate\n%s", before, plain)
	}
}

func TestIsolatedPointsFollowEveryEdit(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	groups := slices.Collect(slices.Chunk(settledRoutes(), 6))
	for name, r := range routes {
		if r.isUnsettled {
			groups = append(groups, []string{name})
		}
	}
	for _, names := range groups {
		p := program{routes: names, used: map[string]int{}, isolate: true}
		folder := t.TempDir()
		before, _ := p.run(t, folder)
		for _, name := range names {
			p.used[name]++
			after, reports := p.run(t, folder)
			if after == before || !strings.Contains(reports, "3 stored points not reused: ") {
				t.Errorf("after an edit of %q:\n%s%s", name, reports, after)
			}
			before = after
		}
	}
}

func TestIsolatedPointsFailPrintAndLogAsOthersDo(t *testing.T) {
	const source = `local rows = csp.sweep{name = "s", over = {x = {1, 2, 3, 4}}, isolate = ISOLATE, run = function(p)
			if p.x == 2 then error("broken") end
			if p.x == 3 then return {f = print} end
			if p.x == 4 then csp.sweep{run = function() error("inner") end} end
			csp.autocorrelation{1, 1, 1, 1, 1, 1, 1, 1, 1, 1}
			csp.log("notes", {x = p.x})
			print(p.x, csp.sql("select ? + 1 as y", p.x)[1].y)
			io.stdout:write(dofile("text.lua"))
		end}
		print(#rows, #csp.sql "select * from notes")`
	var printed []string
	for _, isolate := range []string{"false", "true"} {
		t.Chdir(t.TempDir())
		writeFiles(t, map[string]string{"text.lua": `return "text\n"`})
		var out strings.Builder
		s := sessionWith(t, strings.Replace(source, "ISOLATE", isolate, 1), &out, func(c *Config) { c.Jobs = 1 })
		err := s.RunScript(t.Context())
		hasLoaded := slices.Contains(s.LoadedFiles(), "text.lua")
		if err == nil || !strings.HasPrefix(err.Error(), "3 sweep point") || !hasLoaded {
			t.Errorf("isolate = %s: %v, having loaded %v", isolate, err, s.LoadedFiles())
		}
		printed = append(printed, out.String())
	}
	for _, want := range []string{"test.lua:2: broken", "function cannot be stored", "warning: ", "4\t5\ntext\n"} {
		if printed[0] != printed[1] || !strings.Contains(printed[1], want) {
			t.Errorf("want %q in both of\n%s\n%s", want, printed[0], printed[1])
		}
	}
}

func TestIsolatedSweepsCanBeShared(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `local scale = 2
		csp.print(csp.sweep{name = "s", samples = 4, isolate = true, run = function()
			return {u = scale * math.random()}
		end})`
	var out strings.Builder
	for shard := range 2 {
		out.Reset()
		share := &sweep.Share{Takes: func(p sweep.Pending) bool { return p.Position%2 == shard }}
		if err := sessionWith(t, source, &out, func(c *Config) { c.Share = share }).RunScript(t.Context()); err != nil {
			t.Fatal(err, &out)
		}
	}
	t.Chdir(t.TempDir())
	whole := mustRun(t, strings.Replace(source, "true", "false", 1))
	if want := strings.Replace(whole, "4 computed, 0", "2 computed, 2", 1); out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

// interrupter ends a context when anything is written to it.
type interrupter context.CancelCauseFunc

func (cancel interrupter) Write(text []byte) (int, error) {
	cancel(ErrInterrupted)
	return len(text), nil
}

func TestIsolatedPointsAnswerAnInterrupt(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `csp.sweep{samples = 4, isolate = true, run = function() print() while true do end end}`
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	s := sessionWith(t, source, &strings.Builder{}, func(c *Config) { c.Stdout = interrupter(cancel) })
	if err := s.RunScript(ctx); !errors.Is(err, ErrInterrupted) {
		t.Error(err)
	}
}
