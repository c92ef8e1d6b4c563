//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestStudiesAtSmokeScale(t *testing.T) {
	for _, study := range studies() {
		name, _, _ := strings.Cut(study, "\t")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t)
			first := d.run("study", name, "scale=smoke")
			if figure := d.read("figures/" + name + ".png"); name != "thresholds" && len(figure) < 10000 {
				t.Errorf("the figure has %d bytes", len(figure))
			}
			if again := d.finish(d.start("study", name, "scale=smoke"), 0, " 0 computed"); !strings.Contains(first, "---") || len(again) != len(first) {
				t.Errorf("first:\n%s\nfrom the database:\n%s", first, again)
			}
		})
	}
}

var example = regexp.MustCompile("(?s)```(lua|sql|repl|console)( \\S+)?\n(.*?)```")

// The examples of a page run in order, in one folder. A block "lua NAME" is saved
// under that name; lines of a block "sh" are for a reader's own machine.
func TestManualExamples(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			d := newDesk(t)
			text, err := os.ReadFile(page)
			d.check(err)
			if filepath.Base(page) == "reference.md" { // the bindings' tests run its examples
				if d.run("reference") != string(text) {
					t.Error("out of date: run `go run ./cmd/csplua reference > docs/reference.md`")
				}
				return
			}
			for _, link := range regexp.MustCompile(`\]\(([^)#]+)`).FindAllStringSubmatch(string(text), -1) {
				_, err := os.Stat(filepath.Join(filepath.Dir(page), link[1]))
				d.check(err)
			}
			for _, block := range example.FindAllStringSubmatch(string(text), -1) {
				d.tryExample(block[1], strings.TrimSpace(block[2]), block[3])
			}
		})
	}
}

func (d *desk) tryExample(language, file, code string) {
	switch {
	case file != "":
		d.write(file, code)
	case language == "lua":
		d.run("-e", code)
	case language == "sql":
		d.run("sql", "--", code)
	case language == "repl":
		d.tryPrompt(code)
	default:
		shell := exec.Command("sh", "-ec", code)
		shell.Dir, shell.Env = d.folder, d.env
		if output, err := shell.CombinedOutput(); err != nil {
			d.Errorf("%s: %v\n%s", code, err, output)
		}
	}
}

// tryPrompt types the lines that start with a prompt, and expects the others as output.
func (d *desk) tryPrompt(session string) {
	term := d.openTerminal()
	for line := range strings.Lines(session) {
		if strings.HasPrefix(line, "csp> ") || strings.HasPrefix(line, "...> ") {
			term.press(line[5:])
		} else {
			term.press("", strings.TrimSuffix(strings.TrimSpace(line), "…"))
		}
	}
	term.press("os.exit()\n")
	term.expectRestored(0)
}

func TestStubsAreLuaAndCoverTheAPI(t *testing.T) {
	d := newDesk(t)
	d.write("stubs.lua", d.run("reference", "--stubs"))
	d.run("-e", `local stubs = setfenv(assert(loadfile "stubs.lua"), {})()
		local function compare(real, stub)
			for name, v in pairs(real) do
				if type(v) == "table" then compare(v, stub[name]) else assert(type(v) ~= "function" or stub[name], name) end
			end
		end
		compare(csp, stubs)`)
}
