//go:build linux

package main

import (
	"strings"
	"testing"

	"csplua/internal/expect"
)

const up = "\x1b[A"

func TestThePromptFollowsAScript(t *testing.T) {
	expect.Slow(t)
	d := newDesk(t)
	d.write("s.lua", "x = csp.args{n = 1}.n csp.log('t', {x = x}) error('oops' .. x) -- no line break")
	term := d.openTerminal("-i", "s.lua", "n=21")
	term.press("csp.log('t', {x = 2 * x}) print(2 * x)\n", "42\r\n", ready)
	term.press("help\n", "csp.cavity", ready)
	term.press("csp.graph.random{n = 9, k = 3, m = 2, problem = \"x\t, planted = t\t}.m * 111\n", "222\r\n", ready)
	term.press("t = {[''] = 1, a = 333}\n", ready)
	term.press("t.\ta\n", "333\r\n", ready)
	term.press("exit\n")
	term.expectRestored(0)

	// The script and the entries are one run.
	d.finish(d.start("rerun", "last"), 0, "oops21")
	d.expect(d.csv("select sum(x) from t"), "126")
	d.finish(d.start("-i", "s.lua", "m=1"), statusUsage, `"m"`)
}

func TestThePromptReadsAPipe(t *testing.T) {
	d := newDesk(t)
	piped := func(input string, status int, complaint string) string {
		command := d.command("-i", "-e", "x = 6")
		command.Stdin = strings.NewReader(input)
		return d.finish(d.launch(command), status, complaint)
	}
	d.expectSame(piped("x *\n7\nexit, help = 1, 2\nexit\nhelp\nquit\nx\n", 0, ""), "42\n1\n2\n")
	piped("if x then\n", statusFailed, "unfinished")
}

func TestABlockComesBackFromHistoryWhole(t *testing.T) {
	expect.Slow(t)
	d := newDesk(t)
	d.write("history", "print('old' .. 1)\r\n")
	term := d.openTerminal()
	term.press("do -- a comment\n\tn = (n or 0) + 1\n\tprint(#[[a\nb]] .. 'x' .. n)\nend\n", "3x1\r\n", ready)
	term.press(up+"\n", "3x2\r\n", ready)
	term.press("quit\n")
	term.expectRestored(0)

	term = d.openTerminal()
	term.press(up+up+"\n", "3x1\r\n", ready)
	term.press(ctrlR+"old\n", "old1\r\n", ready)
}
