//go:build linux

package main

import (
	"os"
	"syscall"
	"testing"
	"time"
)

// The screen echoes what is typed. So each text that is waited for is one that only running the entry can make.
func TestREPL(t *testing.T) {
	d := newDesk(t)
	term := d.openTerminal()
	term.press("local kept = 6 * 7\nkept + 1\n", "43\r\n", ready)
	term.press("function twice(x)\n\tlocal\ty = 2 * x\n\treturn y\nend\ntwice(_)\n", continued, "86\r\n", ready)
	term.press("csp.mod\t.bou\t{k = 4, ep\t0}.alpha_ks\n", "4.08333", ready)
	term.press("help(csp.cavity.solve)\n", "revealed", "default 1", "Example", ready)
	term.press("error('oops' .. 1)\n", "oops1", ready)

	// Ctrl-C drops an unfinished entry, or ends a running one, and the session goes on.
	term.press("if true then\n", continued)
	term.press(ctrlC, ready)
	for _, endless := range []string{"while true do end", "csp.cavity.optimal_bias{k = 16, accuracy = 'high'}"} {
		term.press("print('go' .. 1) "+endless+"\n", "go1")
		time.Sleep(50 * time.Millisecond)
		term.press(ctrlC, "interrupted", ready)
	}
	term.press("csp.log('typed', {x = kept}) print(kept + 2)\n", "44\r\n", ready)
	term.press(ctrlD)
	term.expectRestored(0)

	// The session is one run, which can be repeated without its endless entries.
	d.expect(d.run("show", "last"), "(repl)", "local kept", "status     ok")
	d.run("rerun", "last")
	d.expect(d.csv("select sum(x) from typed"), "84")

	// The next session finds an entry in the history.
	term = d.openTerminal()
	term.press(ctrlR+"oops\n", "oops1", ready)
	term.press("os.exit(3)\n")
	term.expectRestored(3)
}

func TestREPLRestoresTheTerminalWhenTerminated(t *testing.T) {
	d := newDesk(t)
	term := d.openTerminal()
	term.press("for i = 1, 9 do csp.log('t', {i = i}) end print(6 * 7)\n", "42\r\n", ready)
	d.check(term.process.Process.Signal(syscall.SIGTERM))
	term.expectRestored(143)
	if _, err := os.Stat(d.path("results.db.pending")); err == nil {
		t.Error("rows are left outside the file")
	}
}
