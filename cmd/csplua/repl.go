package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/peterh/liner"

	"csplua/bindings"
	"csplua/internal/lua51"
)

const banner = `csplua %s. help() lists the modules, Tab completes, Ctrl-R searches, Ctrl-D leaves.
_ is the last value. An outermost local stays defined, as a global.
`

// prompt is the interactive loop.
type prompt struct {
	session *bindings.Session
	editor  *liner.State
	entry   string // the lines of an unfinished entry
	busy    atomic.Bool
}

func (a *app) repl() error {
	return a.withSession(script{name: bindings.PromptScript}, func(session *bindings.Session) error {
		p := &prompt{session: session, editor: liner.NewLiner()}
		defer p.editor.Close()
		p.editor.SetCtrlCAborts(true)
		p.editor.SetMultiLineMode(true)
		p.editor.SetTabCompletionStyle(liner.TabPrints)
		p.editor.SetWordCompleter(p.complete)
		p.loadHistory()
		p.guardTerminal()
		fmt.Printf(banner, version)
		return p.loop()
	})
}

// guardTerminal restores the terminal when a signal ends the process, and keeps a stray Ctrl-C from ending it.
func (p *prompt) guardTerminal() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	go func() {
		for received := range signals {
			// During an entry, SIGTERM goes through its context, so that solvers can checkpoint.
			if received != os.Interrupt && (received != syscall.SIGTERM || !p.busy.Load()) {
				p.abandon(128 + int(received.(syscall.Signal)))
			}
		}
	}()
}

func (p *prompt) abandon(status int) {
	p.editor.Close()
	os.Exit(status)
}

func (p *prompt) loop() error {
	for {
		sign := "csp> "
		if p.entry != "" {
			sign = "...> "
		}
		line, err := p.editor.Prompt(sign)
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			p.entry = ""
			continue
		case errors.Is(err, io.EOF):
			fmt.Println()
			return nil
		case err != nil:
			return err
		case p.entry == "" && strings.TrimSpace(line) == "":
			continue
		}
		p.remember(line)
		err = p.enter(p.entry + line)
		if errors.Is(err, bindings.ErrUnfinished) {
			p.entry += line + "\n"
			continue
		}
		p.entry = ""
		if exit, ok := errors.AsType[lua51.Exit](err); ok && exit.Status == 0 {
			return nil
		} else if ok || errors.Is(err, errTerminated) {
			return err
		} else if err != nil {
			fmt.Fprintln(os.Stderr, err)
		}
	}
}

func (p *prompt) enter(entry string) error {
	ctx, release := interruptible(func() { p.abandon(130) })
	defer release()
	p.busy.Store(true)
	defer p.busy.Store(false)
	if err := p.session.Enter(ctx, entry); ctx.Err() == nil {
		return err
	}
	return context.Cause(ctx)
}

// complete answers Tab. Where there is nothing to complete it inserts a blank, so that pasted tabs survive.
func (p *prompt) complete(line string, position int) (head string, completions []string, tail string) {
	before, tail := string([]rune(line)[:position]), string([]rune(line)[position:])
	word, completions := p.session.Complete(p.entry + before)
	finished := len(completions) == 0 || (slices.Contains(completions, word) && !strings.HasSuffix(before, "."+word))
	inString := strings.Count(before, `"`)%2 == 1 || strings.Contains(before, "--")
	if finished || inString || strings.TrimSpace(before) == "" {
		return before, []string{" "}, tail
	}
	return strings.TrimSuffix(before, word), completions, tail
}

// History is a convenience: where it cannot be kept, the prompt works without it.

func historyPath() string {
	if path := os.Getenv("CSPLUA_HISTORY"); path != "" {
		return path
	}
	home, _ := os.UserHomeDir()
	return filepath.Join(home, ".csplua_history")
}

func (p *prompt) loadHistory() {
	past, _ := os.ReadFile(historyPath())
	for line := range strings.Lines(string(past)) {
		p.editor.AppendHistory(strings.TrimRight(line, "\r\n"))
	}
}

// remember appends at once, so that neither a crash nor a second REPL loses a line.
func (p *prompt) remember(line string) {
	p.editor.AppendHistory(line)
	if file, err := os.OpenFile(historyPath(), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		fmt.Fprintln(file, line)
		file.Close()
	}
}
