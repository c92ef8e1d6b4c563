package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"csplua/bindings"
	"csplua/core/store"
	"csplua/internal/cluster"
	"csplua/internal/lua51"
	"csplua/internal/textio"
)

// app holds the global flags.
type app struct {
	db, seedText, shard string
	seed                uint64
	jobs                int
	checkpointEvery     time.Duration
	share               *bindings.Share
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

func (a *app) checkFlags(command *cobra.Command) (err error) {
	if command.Flags().Changed("db") && a.db == "" {
		return usage("--db must name a file")
	}
	a.db = cmp.Or(a.db, os.Getenv("CSPLUA_DB"), "results.db")
	if a.seed, err = strconv.ParseUint(a.seedText, 10, 64); err != nil {
		return usage("--seed must be an integer from 0 to 2^64 − 1, got %q", a.seedText)
	}
	if a.jobs < 1 || a.jobs > 4096 {
		return usage("--jobs must be from 1 to 4096, got %d", a.jobs)
	}
	if a.checkpointEvery <= 0 {
		return usage("--checkpoint-every must be positive, such as 30s or 5m")
	}
	if a.shard != "" {
		first, second, _ := strings.Cut(a.shard, "/")
		i, errI := strconv.Atoi(first)
		n, errN := strconv.Atoi(second)
		if errI != nil || errN != nil || n < 1 || i < 0 || i > n {
			return usage("--shard must be i/n with i from 1 to n (0 stands for n), got %q", a.shard)
		}
		a.share = &bindings.Share{Takes: func(p bindings.Pending) bool { return (p.Position+1)%n == i%n }}
	}
	return nil
}

// script is Lua to run, with what it needs to be run again.
type script struct {
	name, source string
	arguments    []string
}

func readScript(path string, arguments []string) (script, error) {
	source, err := textio.ReadFile(path, lua51.MaxScript)
	return script{path, source, arguments}, err
}

// findScript reads the script that the root command names.
func findScript(command *cobra.Command, code string, args []string) (script, error) {
	if command.Flags().Changed("execute") {
		return script{"(command line)", code, args}, nil
	}
	if len(args) > 0 && args[0] != "-" {
		s, err := readScript(args[0], args[1:])
		if !errors.Is(err, os.ErrNotExist) {
			return s, err
		}
		if !strings.Contains(args[0], "=") || isTerminal(os.Stdin) {
			hint := "`csplua --help` lists the commands"
			if similar := command.SuggestionsFor(args[0]); len(similar) > 0 {
				hint = fmt.Sprintf("did you mean `csplua %s`?", similar[0])
			} else if _, err := findStudy(args[0], nil); err == nil {
				hint = fmt.Sprintf("did you mean `csplua study %s`?", args[0])
			}
			return s, usage("there is no file or command %q; %s", args[0], hint)
		}
	} else if len(args) > 0 {
		args = args[1:]
	}
	source, err := textio.ReadAll(os.Stdin, "stdin", lua51.MaxScript)
	return script{"stdin", source, args}, err
}

func (a *app) config(db *store.DB, s script) bindings.Config {
	return bindings.Config{
		DB: db, Folder: filepath.Dir(s.name), Jobs: a.jobs, Share: a.share,
		Run:    store.Run{Script: s.name, Source: s.source, Arguments: s.arguments, Seed: a.seed, Version: version, Revision: commit()},
		Stdout: os.Stdout, Stderr: os.Stderr, StdoutIsTerminal: isTerminal(os.Stdout), StderrIsTerminal: isTerminal(os.Stderr),
		Checkpoints: db.Path() + ".checkpoints", CheckpointEvery: a.checkpointEvery,
	}
}

func (a *app) withDB(work func(*store.DB) error) error {
	db, err := store.Open(a.db)
	if err != nil {
		return err
	}
	err = work(db)
	return cmp.Or(err, db.Close())
}

// withSession records work as one run.
func (a *app) withSession(s script, work func(*bindings.Session) error) error {
	return a.withDB(func(db *store.DB) error {
		if _, err := cluster.Collect(context.Background(), db); err != nil {
			fmt.Fprintln(os.Stderr, "warning: results from the cluster were not collected:", err)
		}
		session, err := bindings.NewSession(a.config(db, s))
		if err != nil {
			return err
		}
		err = work(session)
		return cmp.Or(err, session.Finish(err))
	})
}

func (a *app) run(ctx context.Context, s script) error {
	err := a.withSession(s, func(session *bindings.Session) error { return session.RunScript(ctx) })
	if a.share != nil && len(a.share.Left) > 0 && err == nil {
		fmt.Fprintln(os.Stderr, "This shard is done. Merge the shards' databases, then run the script without --shard.")
	}
	return err
}

func referenceCommand() *cobra.Command {
	var stubs bool
	command := &cobra.Command{
		Use: "reference", Short: "Print the reference of all Lua functions",
		RunE: action(0, 0, func(context.Context, []string) error {
			session, err := bindings.NewSession(bindings.Config{Stdout: io.Discard, Stderr: io.Discard})
			if err != nil {
				return err
			}
			page := session.Reference
			if stubs {
				page = session.Stubs
			}
			_, err = fmt.Print(page())
			return err
		}),
	}
	command.Flags().BoolVar(&stubs, "stubs", false, "print definitions for the Lua language server, not Markdown")
	return command
}
