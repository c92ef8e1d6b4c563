//go:build linux

package main

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"csplua/internal/expect"
)

func TestTheKeyboardTellsAPasteFromTyping(t *testing.T) {
	for input, want := range map[string]string{
		"csp.mod\t\t":                    "csp.mod\t\t",
		"csp.mod\t.bou\t\r\n":            "csp.mod\t.bou\t\n",
		"x\t" + ctrlC:                    "x\t" + ctrlC,
		"x\t\t+ 1\t\r\ny\r":              "x␉␉+ 1␉\ny\r",
		pasteStart + "x\t" + pasteEnd:    "x␉",
		pasteStart + "x\t+ 1":            "x␉+ 1", // whose end was lost
		pasteStart + pasteEnd + "x\t":    "x\t",
		up + "\n" + pasteStart[:3] + "~": up + "\n" + pasteStart[:3] + "~",
	} {
		// However the input is cut, all of it is waiting.
		for _, cut := range []func(io.Reader) io.Reader{iotest.HalfReader, iotest.OneByteReader} {
			source := strings.NewReader(input)
			k := keyboard{terminal: cut(source), waiting: func(time.Duration) bool { return source.Len() > 0 }}
			if got := string(expect.Must(io.ReadAll(&k))); got != want {
				t.Errorf("%q arrives as %q, want %q", input, got, want)
			}
		}
	}
}

func TestAPasteArrivesUnchangedAndComesBackWhole(t *testing.T) {
	expect.Slow(t)
	d := newDesk(t)
	term := d.openTerminal()
	term.press("alpha_d, x, n = 1, 5, 0\n", stopMarks, askForMarks, ready)
	const block = "t = {\n\talpha\t= 4,\n}\n\nn = n + x\t+ 1\ns = [[a\tb]]\n" +
		"csp.log('t', {n = n}) print(t.alpha .. ':' .. n .. ':' .. s:byte(2))"
	term.press(block+"\n", "4:6:9\r\n", ready)
	term.press(up+"\n", "4:12:9\r\n", ready)

	// A marked paste whose last line waits for Enter, and ends in a tab.
	term.press(pasteStart+"n = 0\rn = n + x\t"+pasteEnd, "n + x"+tabSign)
	term.press("print(n .. '!')\r", "5!\r\n", ready)
	term.press("exit\n", stopMarks)
	term.expectRestored(0)

	history := "alpha_d, x, n = 1, 5, 0\n" + strings.Repeat(fold(block)+"\n", 2) +
		"n = 0␤n = n + x␉print(n .. '!')\nexit\n"
	d.expectSame(d.read("history"), history)
	d.run("rerun", "last")
	d.expect(d.csv("select sum(n) from t"), "36")
}

func TestCtrlCDropsTheRestOfAPaste(t *testing.T) {
	term := newDesk(t).openTerminal()
	term.press(pasteStart+"x = 1\nprint('go' .. 1) while true do end\nx = 2\n"+pasteEnd, "go1")
	time.Sleep(50 * time.Millisecond)
	term.press(ctrlC, "interrupted", ready)
	term.press("os.exit(10 + x)\n")
	term.expectRestored(11)
}

func TestADumbTerminalIsReadLineByLine(t *testing.T) {
	d := newDesk(t)
	d.env = append(d.env, "TERM=dumb")
	term := d.openTerminal()
	term.press("print(io.read() .. '!')\nhello\n"+ctrlD, "hello!")
	term.expectRestored(0)
}
