// Package progress shows how far long work is: a bar on a terminal, and a line now and then in a log.
package progress

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// Display shows one piece of work at a time: the outermost.
type Display struct {
	out      io.Writer
	terminal bool

	mutex       sync.Mutex
	busy, drawn bool
}

// New returns a display on out.
func New(out io.Writer, terminal bool) *Display { return &Display{out: out, terminal: terminal} }

// Start begins to show some work. report is nil if other work is on show. The caller must call stop.
func (d *Display) Start(label string) (report func(done, total int), stop func()) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.busy {
		return nil, func() {}
	}
	d.busy = true
	period := time.Minute
	if d.terminal {
		period = 200 * time.Millisecond
	}
	var done, total int
	var timer *time.Timer
	started, stopped := time.Now(), false
	timer = time.AfterFunc(period, func() {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		if !stopped {
			d.draw(label, done, total, time.Since(started))
			timer.Reset(period)
		}
	})
	report = func(nowDone, nowTotal int) {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		done, total = nowDone, nowTotal
	}
	return report, func() {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		timer.Stop()
		stopped, d.busy = true, false
		d.erase()
	}
}

func (d *Display) draw(label string, done, total int, elapsed time.Duration) {
	line := fmt.Sprintf("%.24s", label)
	if d.terminal && total > 0 {
		const width = 20
		filled := width * min(done, total) / total
		line += " [" + strings.Repeat("#", filled) + strings.Repeat("-", width-filled) + "]"
	}
	if done > 0 {
		left := time.Duration(float64(elapsed) * float64(total-done) / float64(done))
		line += fmt.Sprintf(" %d/%d, %s left", done, total, left.Round(time.Second))
	} else {
		line += fmt.Sprintf(" %s so far", elapsed.Round(time.Second))
	}
	if d.drawn = d.terminal; d.terminal {
		fmt.Fprint(d.out, "\r"+line+"\x1b[K")
	} else {
		fmt.Fprintln(d.out, line)
	}
}

func (d *Display) erase() {
	if d.drawn {
		fmt.Fprint(d.out, "\r\x1b[K")
		d.drawn = false
	}
}

// Around returns a writer that takes the bar off the screen before each write to out.
func (d *Display) Around(out io.Writer) io.Writer { return around{d, out} }

type around struct {
	*Display
	target io.Writer
}

func (a around) Write(data []byte) (int, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.erase()
	return a.target.Write(data)
}
