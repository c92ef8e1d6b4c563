package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"
)

// History is a convenience: where it cannot be kept, the prompt works without it. So errors are dropped here.

// Signs stand for the end of a line and for a tab within an entry. The editor and the file have one line for each
// entry, and the editor can neither take nor show a tab.
const (
	lineBreak = "␤"
	tabSign   = "␉"
)

var (
	fold   = strings.NewReplacer("\n", lineBreak, "\t", tabSign).Replace
	unfold = strings.NewReplacer(lineBreak, "\n", tabSign, "\t").Replace
)

func historyPath() string {
	if path := os.Getenv("CSPLUA_HISTORY"); path != "" {
		return path
	}
	home, _ := os.UserHomeDir()
	return filepath.Join(home, ".csplua_history")
}

func loadHistory(editor *liner.State) {
	past, _ := os.ReadFile(historyPath())
	for line := range strings.Lines(string(past)) {
		editor.AppendHistory(strings.TrimRight(line, "\r\n"))
	}
}

// remember appends to the file at once, so that neither a crash nor a second REPL loses an entry.
func remember(editor *liner.State, entry string) {
	if strings.TrimSpace(entry) == "" {
		return
	}
	line := fold(strings.Trim(entry, "\n"))
	editor.AppendHistory(line)
	file, err := os.OpenFile(historyPath(), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return
	}
	defer file.Close()
	fmt.Fprintln(file, line)
}
