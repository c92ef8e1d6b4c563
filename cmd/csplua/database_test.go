//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// noisySweep says when it begins a point. Each point has two rows, so that half of one would show.
const noisySweep = `local args = csp.args{points = 40, fail = 0}
local rows = csp.sweep{name = "s", over = {i = csp.range(1, args.points)}, run = function(p)
  io.stderr:write("point ", p.i, "\n")
  local r = csp.anneal.run{n = 200, k = 4, alpha = 5, tau = 600}
  return {{half = 1, u = r.freezing, spins = r.spins}, {half = 2, u = math.random()}}
end}
print("rows", #rows)`

const allRows = "select * from s order by i, half"

// killSweep runs noisySweep for a while, kills it, and returns the number of points that it began.
func (d *desk) killSweep(after time.Duration) int {
	command := d.start("s.lua", "points=600", "--jobs", "1")
	time.Sleep(after)
	_ = command.Process.Kill() // it may have ended
	_ = command.Wait()
	return strings.Count(fmt.Sprint(command.Stderr), "point ")
}

func (d *desk) storedPoints() (count int) {
	_, err := fmt.Sscanf(d.csv("select count(*) / 2 as n from s"), "n\n%d", &count)
	d.check(err)
	return count
}

func TestKillsLoseAndDuplicateNothing(t *testing.T) {
	d := newDesk(t)
	d.write("s.lua", noisySweep)
	d.run("s.lua", "points=600", "--db", "calm.db", "--jobs", "2")

	random := rand.New(rand.NewPCG(1, 1))
	var begunInAll, stored int
	earliest := 20 // milliseconds
	for range 50 {
		begun := d.killSweep(time.Duration(earliest+random.IntN(70)) * time.Millisecond)
		begunInAll += begun
		if begunInAll == 0 {
			earliest += 5 // a busy machine takes longer to start the program
		}
		if begun <= 1 {
			continue
		}
		// Every point but the one in hand was finished, and must be there.
		now := d.storedPoints()
		if now < stored+begun-1 {
			t.Fatalf("%d points were stored, %d more begun, and now there are %d", stored, begun, now)
		}
		stored = now
	}
	runs := d.run("runs")
	if begunInAll == 0 || strings.Contains(runs, "running") || !strings.Contains(runs, "killed") {
		t.Errorf("after %d points:\n%s", begunInAll, runs)
	}

	d.run("s.lua", "points=600")
	d.expect(d.csv("pragma integrity_check"), "\nok\n")
	d.expect(d.csv("select count(*) from s__all"), "\n1200\n")
	d.expectSame(d.csv(allRows), d.csv(allRows, "--db", "calm.db"))
}

// busyWriter adds columns of its own, and reads between its writes.
const busyWriter = `local me = csp.args{me = 0}.me
for j = 1, 60 do
  csp.log("t", {j = j, ["w" .. me .. "_" .. j % 3] = true})
  csp.sql "select count(*) from t"
end`

func TestEightWritersAndAReader(t *testing.T) {
	for _, journal := range []string{"", "delete"} {
		d := newDesk(t)
		d.env = append(d.env, "CSPLUA_JOURNAL="+journal)
		var writers []*exec.Cmd
		for i := range 8 {
			writers = append(writers, d.start("-e", busyWriter, fmt.Sprint("me=", i)))
		}
		for _, writer := range writers {
			d.run("sql")
			d.finish(writer, 0, "")
		}
		d.expect(d.csv("select count(*), count(distinct _run) from t__all"), "480,8")
	}
}

func TestRunsShowRerunAndRemove(t *testing.T) {
	d := newDesk(t)
	d.write("s.lua", `csp.log("t", {x = math.random() * csp.args{k = 1}.k, note = "=1+1", y = -2})`)
	d.run("s.lua", "k=3", "--seed", "5")

	// The stored script runs again, with its argument and seed, and so gives the same x.
	d.write("s.lua", "error 'edited'")
	d.run("rerun", "last")
	d.expect(d.csv("select count(*), count(distinct x), note, y from t"), "2,1,'=1+1,-2")
	d.expect(d.run("sql", "--format", "json", "select note, y from t limit 1"), `[{"note":"=1+1","y":-2}]`)
	d.expect(d.run("show", "last"), "k=3", "seed       5", "t (1)", "math.random")
	d.expect(d.run("sql"), "x, note, y")

	d.finish(d.start("sql", "delete from csplua_runs"), 1, "read-only")
	d.run("sql", "--write", "create table notes (x)")

	firstRun := strings.Split(d.run("runs"), "\n")[2] // below the titles and their rule
	d.run("remove", strings.Fields(firstRun)[0])
	d.expect(d.csv("select count(*) from t"), "\n1\n")
}

func TestDiskThatFillsUp(t *testing.T) {
	d := newDesk(t)
	d.run("-e", `csp.log("t", {x = 1})`)
	d.write("flood.lua", `for i = 1, 1e5 do csp.log("t", {x = ("y"):rep(999)}) end`)
	limited := d.program("/bin/sh", "-c", "ulimit -f 400; exec csplua flood.lua")
	d.finish(d.launch(limited), 1, "is full")
	d.expect(d.csv("pragma integrity_check"), "\nok\n")
	d.expectSame(d.csv("select x from t limit 1"), "x\n1\n")
}

func TestFailureToStoreIsReportedBesideAnyOtherEnd(t *testing.T) {
	const damage = `csp.log("t", {x = 1})
local file = io.open("results.db", "w")
file:write(("x"):rep(9999))
file:close()
`
	for ending, status := range map[string]int{"": 1, "error 'no'": 1, "os.exit(7)": 7} {
		d := newDesk(t)
		d.finish(d.start("-e", damage+ending), status, "the file is damaged")
	}

	d := newDesk(t)
	command := d.start("-e", damage+`io.open("started", "w"):close() while true do end`)
	d.await("the start", func() bool {
		_, err := os.Stat(d.path("started"))
		return err == nil
	})
	d.check(command.Process.Signal(os.Interrupt))
	d.finish(command, statusInterrupted, "the file is damaged")
}

func TestShardsMergeIntoTheWhole(t *testing.T) {
	d := newDesk(t)
	d.write("s.lua", noisySweep)
	d.run("s.lua", "--db", "whole.db")
	for _, i := range []string{"1", "2", "3"} {
		if printed := d.run("s.lua", "--shard", i+"/3", "--db", i+".db"); printed != "" {
			t.Errorf("a shard went on with partial results: %s", printed)
		}
	}
	d.expect(d.run("merge", "1.db", "2.db", "3.db", "2.db"), "1.db: 28 new", "2.db: 0 new")
	d.expect(d.finish(d.start("s.lua"), 0, "0 computed, 40 reused"), "rows\t80")
	d.expectSame(d.csv(allRows), d.csv(allRows, "--db", "whole.db"))
	d.finish(d.start("merge", "s.lua"), 1, "not a csplua database")
}

// The fixture was written by format1.lua, with the release that introduced the format.
func TestFormat1OpensWhole(t *testing.T) {
	d := newDesk(t)
	for _, name := range []string{"format1.db", "format1.lua"} {
		data, err := os.ReadFile("testdata/" + name)
		d.check(err)
		d.write(name, string(data))
	}
	d.env = append(d.env, "CSPLUA_DB=format1.db")
	d.expect(d.csv(`select * from "kinds ε"`), `0.1,NaN,-Infinity,true,it's,"[1,2]","[1,2,3,4,`, `,299,300]"`)
	d.expect(d.csv("select k, y, _current, _error from points__all order by k"), "1,10,1,\n2,,1,no\n")
	d.expect(d.run("show", "last"), "18446744073709551615", "failed", "csp.sweep")
	d.finish(d.start("rerun", "last"), 1, "0 computed, 1 reused, 1 failed")

	need(t, "sqlite3")
	sqlite := d.program("sqlite3", "format1.db", "select k, y from points")
	d.expect(d.finish(d.launch(sqlite), 0, ""), "1.0|10.0")
}
