//go:build unix

package main

import (
	"bytes"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// binary is the program under test, built once.
var binary string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "csplua-test")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	binary = filepath.Join(folder, "csplua")
	if output, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, output)
	}
	m.Run()
}

// desk is an empty folder in which a test runs csplua.
type desk struct {
	*testing.T
	folder string
	env    []string
}

func newDesk(t *testing.T) *desk {
	d := &desk{T: t, folder: filepath.Join(t.TempDir(), `a b 'c' "d" $HOME 5%j`)}
	d.check(os.Mkdir(d.folder, 0o777))
	d.env = append(os.Environ(), "CSPLUA_DB=", "CSPLUA_HISTORY="+d.path("history"), "TERM=xterm", "PATH="+filepath.Dir(binary)+":"+os.Getenv("PATH"))
	return d
}

func (d *desk) check(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d *desk) path(name string) string { return filepath.Join(d.folder, name) }

func (d *desk) write(name, content string) {
	d.check(os.WriteFile(d.path(name), []byte(content), 0o666))
}

// read returns "" for a missing file.
func (d *desk) read(name string) string {
	data, _ := os.ReadFile(d.path(name))
	return string(data)
}

func (d *desk) command(args ...string) *exec.Cmd {
	command := exec.Command(binary, args...)
	command.Dir, command.Env, command.Stdout, command.Stderr = d.folder, d.env, &bytes.Buffer{}, &bytes.Buffer{}
	return command
}

func (d *desk) start(args ...string) *exec.Cmd {
	command := d.command(args...)
	d.check(command.Start())
	d.Cleanup(func() { _ = command.Process.Kill() })
	return command
}

// finish checks how a command ends, and returns its standard output.
func (d *desk) finish(command *exec.Cmd, status int, complaint string) string {
	d.Helper()
	_ = command.Wait() // the status says it all
	stdout, stderr := command.Stdout.(*bytes.Buffer).String(), command.Stderr.(*bytes.Buffer).String()
	if command.ProcessState.ExitCode() != status || !strings.Contains(stderr, complaint) {
		d.Fatalf("%q: %v, want status %d and %q\n%s%s", command.Args[1:], command.ProcessState, status, complaint, stdout, stderr)
	}
	return stdout
}

func (d *desk) run(args ...string) string {
	d.Helper()
	return d.finish(d.start(args...), 0, "")
}

func (d *desk) csv(query string, flags ...string) string {
	d.Helper()
	return d.run(append([]string{"sql", "--format", "csv", query}, flags...)...)
}

func (d *desk) expect(got string, wanted ...string) {
	d.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			d.Errorf("want %q in:\n%s", want, got)
		}
	}
}

func (d *desk) await(what string, happened func() bool) {
	d.Helper()
	for deadline := time.Now().Add(60 * time.Second); !happened(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			d.Fatal("still waiting for", what)
		}
	}
}

// need skips a test that needs a program, except in CI, which installs it.
func need(t *testing.T, program string) {
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs", program)
	}
}

func TestWaysToRunAndExitStatuses(t *testing.T) {
	d := newDesk(t)
	d.check(os.Mkdir(d.path("sub"), 0o777))
	d.write("sub/mine.lua", "return 7")
	d.write("sub/s.lua", "\ufeff#!/usr/bin/env csplua\r\n#SBATCH -t 5\r\nprint(require 'mine' * csp.args{x = 1}.x, csp.seed)")
	d.expect(d.run("sub/s.lua", "x=6", "--seed", "18446744073709551615"), "42\t18446744073709551615\n")
	piped := d.command()
	piped.Stdin = strings.NewReader("print(#'" + strings.Repeat("x", 9000) + "')")
	d.check(piped.Start())
	d.expect(d.finish(piped, 0, ""), "9000")
	d.expect(d.run("--version"), version)
	d.expect(d.run("--help"), "study", "--jobs")
	d.expect(d.run("completion", "bash"), "complete")
	d.expect(d.run("__complete", "study", "thr"), "thresholds")
	d.expect(d.run("study", "--show", "thresholds"), "csp.sweep")
	d.finish(d.start("-e", "error 'no'"), 1, "(command line):1: no")
	d.finish(d.start("-e", "os.exit(7)"), 7, "")
	for complaint, args := range map[string][]string{
		`did you mean "x"`: {"sub/s.lua", "X=1"}, "unknown flag": {"--nope"}, "--jobs": {"--jobs", "0", "-e", ""}, "--seed": {"--seed", "-1", "-e", ""},
		"csplua study": {"stduy"}, "no study": {"study", "nope"}, "--format": {"sql", "--format", "xml", "select 1"}, "--shard": {"--shard", "3/2", "-e", ""},
	} {
		d.finish(d.start(args...), 2, complaint)
	}
	if _, err := os.Stat(d.path("results.db")); err == nil {
		t.Error("a database was made although nothing was logged")
	}
}

func TestInterruptAndResume(t *testing.T) {
	d := newDesk(t)
	d.write("s.lua", `csp.log("before", {x = 1}) io.open("started", "w"):write("x")
		local r = csp.anneal.run{n = 3000, k = 4, alpha = 4.8, tau = 30000} print(r.violated, r.freezing, r.acceptance)`)
	want := d.run("s.lua")
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		d.write("started", "")
		command := d.start("s.lua")
		d.await("the start", func() bool { return d.read("started") != "" })
		time.Sleep(100 * time.Millisecond)
		d.check(command.Process.Signal(signal))
		d.finish(command, status, "interrupted")
	}
	d.expect(d.run("runs"), "interrupted")
	d.expect(d.finish(d.start("s.lua"), 0, "resuming from the checkpoint"), want)
	if left, _ := os.ReadDir(d.path("results.db.checkpoints")); len(left) > 0 {
		t.Errorf("checkpoints are left: %v", left)
	}
}

func TestCadicalAcceptsOurSolutions(t *testing.T) {
	need(t, "cadical")
	d := newDesk(t)
	for _, kind := range []string{"bicoloring", "nae", "sat"} {
		d.run("-e", `local g = csp.graph.random{n = 300, k = 4, alpha = 4, kind = csp.args{kind = ""}.kind}
			g:write "g.cnf" g:write_solution("g.sol", csp.anneal.run{graph = g, tau = 5000, stop = true}.spins)`, "kind="+kind)
		literals := strings.Fields(strings.NewReplacer("s SATISFIABLE", "", "v", "").Replace(d.read("g.sol")))
		if len(literals) != 301 {
			t.Fatalf("%s: %s", kind, d.read("g.sol"))
		}
		// The control sets every variable false, which cadical must refuse.
		for sign, status := range map[*strings.Replacer]int{strings.NewReplacer(): 10, strings.NewReplacer("\n-", "\n-", "\n", "\n-"): 20} {
			solver := exec.Command("cadical", "-q", "-f")
			solver.Stdin = strings.NewReader(d.read("g.cnf") + sign.Replace("\n"+strings.Join(literals[:300], " 0\n")) + " 0\n")
			if output, _ := solver.CombinedOutput(); solver.ProcessState.ExitCode() != status {
				t.Errorf("%s: %v, want %d: %.200s", kind, solver.ProcessState, status, output)
			}
		}
	}
}
