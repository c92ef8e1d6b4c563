//go:build linux

package main

import (
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// terminal is a REPL on a pseudo-terminal.
type terminal struct {
	*desk
	process  *exec.Cmd
	keyboard *os.File
	mutex    sync.Mutex
	unread   string
}

func (d *desk) openTerminal() *terminal {
	t := &terminal{desk: d, process: d.command()}
	t.process.Stdout, t.process.Stderr = nil, nil
	var err error
	t.keyboard, err = pty.StartWithSize(t.process, &pty.Winsize{Rows: 40, Cols: 120})
	d.check(err)
	d.Cleanup(func() { _, _ = t.process.Process.Kill(), t.keyboard.Close() })
	go func() {
		for buffer := make([]byte, 4096); ; {
			n, err := t.keyboard.Read(buffer)
			t.mutex.Lock()
			t.unread += string(buffer[:n])
			if t.mutex.Unlock(); err != nil {
				return
			}
		}
	}()
	t.press("", "csp> ")
	return t
}

// press types keys, and waits for each of some texts in turn.
func (t *terminal) press(keys string, expected ...string) {
	t.Helper()
	_, err := t.keyboard.WriteString(keys)
	t.check(err)
	for _, text := range expected {
		t.await(text+" after "+keys, func() (found bool) {
			t.mutex.Lock()
			defer t.mutex.Unlock()
			if _, rest, seen := strings.Cut(t.unread, text); seen {
				t.unread, found = rest, true
			}
			return found
		})
	}
}

func (t *terminal) expectRestored(status int) {
	_ = t.process.Wait() // the status says it all
	settings, err := unix.IoctlGetTermios(int(t.keyboard.Fd()), unix.TCGETS)
	if sane := uint32(unix.ECHO | unix.ICANON | unix.ISIG); err != nil || settings.Lflag&sane != sane || t.process.ProcessState.ExitCode() != status {
		t.Errorf("%v, with the terminal's flags %#x, %v", t.process.ProcessState, settings.Lflag, err)
	}
}

func TestREPL(t *testing.T) {
	d := newDesk(t)
	term := d.openTerminal()
	term.press("local kept = 6 * 7\nkept + 1\n", "43\r\n", "csp> ")
	term.press("function twice(x)\n\tlocal\ty = 2 * x\n\treturn y\nend\ntwice(_)\n", "...> ", "86\r\n", "csp> ")
	term.press("csp.mod\t.bou\t{k = 4, ep\t0}.alpha_ks\n", "4.08333", "csp> ")
	term.press("help(csp.cavity.solve)\n", "revealed", "default 1", "Example", "csp> ")
	term.press("error('oops' .. 1)\n", "oops1", "csp> ")
	term.press("if true then\n", "...> ")
	term.press("\x03", "csp> ")
	for _, endless := range []string{"while true do end", "csp.cavity.optimal_bias{k = 16, accuracy = 'high'}"} {
		term.press("print('go' .. 1) "+endless+"\n", "go1")
		time.Sleep(50 * time.Millisecond)
		term.press("\x03", "interrupted", "csp> ")
	}
	term.press("csp.log('typed', {x = kept}) print(kept + 2)\n", "44\r\n", "csp> ")
	term.press("\x04")
	term.expectRestored(0)
	d.expect(d.run("show", "last"), "(repl)", "local kept", "status     ok")
	d.run("rerun", "last")
	d.expect(d.csv("select sum(x) from typed"), "84")

	term = d.openTerminal()
	term.press("\x12oops\n", "oops1", "csp> ")
	term.press("os.exit(3)\n")
	term.expectRestored(3)

	term = d.openTerminal()
	d.check(term.process.Process.Signal(syscall.SIGTERM))
	term.expectRestored(143)
}
