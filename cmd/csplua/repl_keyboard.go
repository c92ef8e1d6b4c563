package main

import (
	"bytes"
	"io"
	"strings"
	"time"
	"unicode"
)

// A terminal that is asked to puts these marks around what is pasted.
const (
	askForMarks = "\x1b[?2004h"
	stopMarks   = "\x1b[?2004l"
	pasteStart  = "\x1b[200~"
	pasteEnd    = "\x1b[201~"
)

const (
	// keyPause is less than a person takes between two keys.
	keyPause = 10 * time.Millisecond
	// pastePause is the silence after which the end mark of a paste is taken to be lost.
	pastePause = time.Second
	readSize   = 4096
)

// keyboard stands between the terminal and the editor, and tells what is pasted from what is typed.
// Not every terminal marks a paste, so the other sign of one is that several lines arrive together.
type keyboard struct {
	terminal io.Reader
	waiting  func(within time.Duration) bool // whether the terminal has input within some time
	pending  []byte                          // what the editor has yet to read of the last burst
}

// Read gives at most one line. The editor reads no further until its next prompt.
func (k *keyboard) Read(buffer []byte) (int, error) {
	for len(k.pending) == 0 {
		burst, err := k.readBurst()
		if len(burst) == 0 {
			return 0, err
		}
		k.pending = []byte(protectPaste(string(burst)))
	}
	line := k.pending
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end+1]
	}
	n := copy(buffer, line)
	k.pending = k.pending[n:]
	return n, nil
}

// inPaste reports whether more text came together with the last line.
func (k *keyboard) inPaste() bool { return len(k.pending) > 0 }

// dropPaste forgets the rest of a paste, which would run without what an interrupted entry was to compute.
func (k *keyboard) dropPaste() { k.pending = nil }

// readBurst waits for input, and reads on while more is there, or its meaning may depend on what follows.
func (k *keyboard) readBurst() (burst []byte, err error) {
	chunk := make([]byte, readSize)
	for {
		n, err := k.terminal.Read(chunk)
		burst = append(burst, chunk[:n]...)
		if err != nil || !k.waiting(patienceAfter(burst)) {
			return burst, err
		}
	}
}

// patienceAfter is how long to wait for more of a burst.
func patienceAfter(burst []byte) time.Duration {
	if bytes.LastIndex(burst, []byte(pasteStart)) > bytes.LastIndex(burst, []byte(pasteEnd)) {
		return pastePause
	}
	for _, ending := range []string{"\t", "\r", "\n"} {
		if bytes.HasSuffix(burst, []byte(ending)) {
			return keyPause
		}
	}
	escape := bytes.LastIndexByte(burst, pasteStart[0])
	if escape >= 0 && strings.HasPrefix(pasteStart, string(burst[escape:])) {
		return keyPause // the mark may have been cut in two
	}
	return 0
}

var pasteReplacer = strings.NewReplacer("\t", tabSign, "\r\n", "\n", pasteStart, "", pasteEnd, "")

// protectPaste hides from the editor each tab of a paste that has text behind it, of which the end mark is some.
// It also drops the marks, and makes one line break of a CRLF.
func protectPaste(burst string) string {
	isMarked := strings.Contains(burst, pasteStart) || strings.Contains(burst, pasteEnd)
	hasLines := strings.ContainsAny(strings.TrimRight(burst, "\r\n"), "\r\n")
	if !isMarked && !hasLines {
		// A slow connection delivers typed keys together too, and their tabs are meant to complete.
		return strings.ReplaceAll(burst, "\r\n", "\n")
	}
	isKey := func(r rune) bool { return unicode.IsControl(r) && r != '\r' && r != '\n' }
	text := strings.TrimRightFunc(burst, isKey)
	return pasteReplacer.Replace(text) + burst[len(text):]
}
