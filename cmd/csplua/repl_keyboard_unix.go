//go:build unix

package main

import (
	"bufio"
	"errors"
	"os"
	"reflect"
	"time"

	"github.com/peterh/liner"
	"golang.org/x/sys/unix"
)

// attach makes the editor read through the keyboard, and reports whether the terminal can be asked to mark pastes.
// liner has no option for its input, so its private reader is redirected.
func (k *keyboard) attach(editor *liner.State) (canMark bool) {
	if !liner.TerminalSupported() || !isTerminal(os.Stdout) {
		return false // the editor then reads whole lines, and neither completes nor keeps a history
	}
	k.terminal = os.Stdin
	k.waiting = inputWaits
	reader := (*bufio.Reader)(reflect.ValueOf(editor).Elem().FieldByName("r").UnsafePointer())
	reader.Reset(k)
	return true
}

// inputWaits uses select, since the poll of macOS does not work on terminals.
func inputWaits(within time.Duration) bool {
	for {
		var readable unix.FdSet
		readable.Set(unix.Stdin)
		timeout := unix.NsecToTimeval(within.Nanoseconds())
		n, err := unix.Select(unix.Stdin+1, &readable, nil, nil, &timeout)
		if !errors.Is(err, unix.EINTR) {
			return n > 0
		}
	}
}
