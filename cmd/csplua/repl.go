package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/peterh/liner"

	"csplua/bindings"
	"csplua/core/store"
	"csplua/internal/lua51"
)

const banner = `csplua %s. help lists the modules, Tab completes, Ctrl-R searches, exit leaves.
_ is the last value. An outermost local stays defined, as a global.
`

// prompt is the interactive loop. It deals with the terminal; what an entry means is the session's business.
type prompt struct {
	session *bindings.Session
	db      *store.DB
	editor  *liner.State // nil off a terminal
	entry   string       // the lines of an unfinished entry
	busy    atomic.Bool  // an entry is running

	keyboard keyboard
	canMark  bool   // the terminal can be asked to mark what is pasted
	block    string // the lines that are to be one item of the history
}

// repl records all that is typed at the prompt as one run.
func (a *app) repl() error {
	return a.withDB(func(db *store.DB) error {
		return a.record(db, script{name: bindings.PromptScript}, func(session *bindings.Session) error {
			return converse(session, db)
		})
	})
}

func converse(session *bindings.Session, db *store.DB) error {
	p := &prompt{session: session, db: db}
	if !isTerminal(os.Stdin) {
		return p.readPipe()
	}
	p.editor = liner.NewLiner()
	defer p.editor.Close()
	p.canMark = p.keyboard.attach(p.editor)
	p.editor.SetCtrlCAborts(true)
	p.editor.SetMultiLineMode(true)
	p.editor.SetTabCompletionStyle(liner.TabPrints)
	p.editor.SetWordCompleter(p.complete)
	loadHistory(p.editor)
	p.guardTerminal()

	fmt.Printf(banner, version)
	return p.loop()
}

// guardTerminal restores the terminal when a signal ends the process, and keeps a stray Ctrl-C from ending it.
func (p *prompt) guardTerminal() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	go func() {
		for received := range signals {
			if received == os.Interrupt {
				continue
			}
			if received == syscall.SIGTERM && p.busy.Load() {
				continue // it goes through the entry's context, so that solvers can checkpoint
			}
			p.abandon(statusSignal + int(received.(syscall.Signal)))
		}
	}()
}

// abandon ends the process at once, and leaves the terminal as it was found.
// The database is closed only between entries, since a query may hold it for long. Its pending rows are safe anyway.
func (p *prompt) abandon(status int) {
	if p.editor != nil {
		p.setMarks(stopMarks)
		p.editor.Close()
	}
	if !p.busy.Load() {
		report(p.db.Close())
	}
	os.Exit(status)
}

func (p *prompt) loop() error {
	defer p.rememberBlock()
	for {
		line, err := p.readLine()
		switch {
		case errors.Is(err, liner.ErrPromptAborted): // Ctrl-C
			p.rememberBlock()
			p.entry = ""
			continue
		case errors.Is(err, io.EOF): // Ctrl-D
			fmt.Println()
			return nil
		case err != nil:
			return err
		}
		if leave, err := p.takeLine(unfold(line)); leave {
			return err
		}
	}
}

// readLine has pastes marked only while the editor reads, since a script that reads would get the marks.
func (p *prompt) readLine() (string, error) {
	p.setMarks(askForMarks)
	defer p.setMarks(stopMarks)
	return p.editor.Prompt(p.sign())
}

func (p *prompt) setMarks(request string) {
	if p.canMark {
		fmt.Print(request)
	}
}

// takeLine runs what the editor gave. The history gets an item when both the statement and the paste are at an end.
func (p *prompt) takeLine(text string) (leave bool, err error) {
	p.block = cmp.Or(p.block, p.entry) + text + "\n"
	if !p.keyboard.inPaste() && !p.session.Unfinished(p.entry+text) {
		p.rememberBlock() // before it runs, as it may never return
	}
	if p.entry == "" && strings.TrimSpace(text) == "" {
		return false, nil
	}
	leave, err = p.accept(text)
	if !p.keyboard.inPaste() && p.entry == "" {
		p.rememberBlock() // an error may have dropped its unfinished end
	}
	return leave, err
}

func (p *prompt) rememberBlock() {
	remember(p.editor, p.block)
	p.block = ""
}

// readPipe is the loop without a terminal, and so without signs, editing or history.
func (p *prompt) readPipe() error {
	lines := bufio.NewScanner(os.Stdin)
	lines.Buffer(nil, lua51.MaxScript)
	for lines.Scan() {
		if leave, err := p.accept(lines.Text()); leave {
			return err
		}
	}
	if lines.Err() == nil && p.entry != "" {
		return fmt.Errorf("stdin: %w", bindings.ErrUnfinished)
	}
	return lines.Err()
}

func (p *prompt) sign() string {
	if p.entry != "" {
		return "...> "
	}
	return "csp> "
}

// accept adds the lines of a text to the entry, and runs the entry whenever one completes it, as a rerun will.
// An error drops the remaining lines, which may be the rest of a block.
func (p *prompt) accept(text string) (leave bool, err error) {
	for line := range strings.SplitSeq(text, "\n") {
		err := p.enter(p.entry + line)
		if errors.Is(err, bindings.ErrUnfinished) {
			p.entry += line + "\n"
			continue
		}
		p.entry = ""
		if errors.Is(err, bindings.ErrInterrupted) {
			p.keyboard.dropPaste()
		}
		if err != nil {
			return settle(err)
		}
	}
	return false, nil
}

// settle deals with the error of an entry. Only an exit and SIGTERM leave the prompt: any other error is printed.
func settle(err error) (leave bool, outcome error) {
	exit, exited := errors.AsType[lua51.Exit](err)
	switch {
	case exited && exit.Status == statusOK:
		return true, nil
	case exited || errors.Is(err, errTerminated):
		return true, err
	}
	fmt.Fprintln(os.Stderr, err)
	return false, nil
}

// enter runs an entry under a context of its own, so that Ctrl-C ends the entry and not the session.
func (p *prompt) enter(entry string) error {
	ctx, release := interruptible(func() { p.abandon(statusInterrupted) })
	defer release()
	p.busy.Store(true)
	defer p.busy.Store(false)

	err := p.session.Enter(ctx, entry)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// complete answers Tab. Where there is nothing to complete it inserts a blank.
// The editor puts one of the completions between head and tail.
func (p *prompt) complete(line string, cursor int) (head string, completions []string, tail string) {
	characters := []rune(line)
	before := string(characters[:cursor])
	after := string(characters[cursor:])
	typed := p.entry + unfold(before)
	lastLine := typed[strings.LastIndex(typed, "\n")+1:]
	word, completions := p.session.Complete(typed)
	if len(completions) == 0 {
		return before, []string{" "}, after
	}

	// The choices of an option end in a quote, which may be there already.
	ending := completions[0][max(len(completions[0])-1, 0):] // a field's name may be empty
	isChoice := ending == `"` || ending == "'"

	// A word that is whole as it stands, such as `local`, is taken as meant, unless it is a field.
	isWhole := slices.Contains(completions, word) && !strings.HasSuffix(before, "."+word)
	inString := strings.Count(lastLine, `"`)%2 == 1 && !isChoice
	inComment := strings.Contains(lastLine, "--")
	inIndent := strings.TrimSpace(lastLine) == ""
	if isWhole || inString || inComment || inIndent {
		return before, []string{" "}, after
	}
	if isChoice && len(completions) == 1 {
		after = strings.TrimPrefix(after, ending)
	}
	return strings.TrimSuffix(before, word), completions, after
}
