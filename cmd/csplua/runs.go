package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"csplua/bindings"
	"csplua/core/store"
	"csplua/internal/tabular"
)

func describeRows(views []store.View) string {
	var parts []string
	for _, view := range views {
		parts = append(parts, fmt.Sprintf("%s (%d)", view.Name, view.Rows))
	}
	return strings.Join(parts, ", ")
}

func (a *app) runsCommand() *cobra.Command {
	command := &cobra.Command{Use: "runs", Short: "List the past runs"}
	_, printTable := formatFlag(command)
	command.RunE = action(0, 0, func(context.Context, []string) error {
		return a.withDB(func(db *store.DB) error {
			runs, err := db.Runs()
			if err != nil {
				return err
			}
			counts, err := db.RowCounts()
			t := tabular.Table{Columns: []string{"id", "started", "status", "script", "seed", "rows"}}
			for _, run := range runs {
				t.Rows = append(t.Rows, []any{fmt.Sprintf("%.8s", run.ID), fmt.Sprintf("%.19sZ", run.Started), run.Status,
					strings.Join(append([]string{run.Script}, run.Arguments...), " "), strconv.FormatUint(run.Seed, 10), describeRows(counts[run.ID])})
			}
			return cmp.Or(err, printTable(t))
		})
	})
	return command
}

// withRun finds a run by the start of its ID, or by the word "last".
func (a *app) withRun(id string, work func(*store.DB, store.Run) error) error {
	return a.withDB(func(db *store.DB) error {
		runs, err := db.Runs()
		if err != nil {
			return err
		}
		if id == "last" {
			runs = runs[max(len(runs)-1, 0):]
		} else {
			runs = slices.DeleteFunc(runs, func(run store.Run) bool { return id == "" || !strings.HasPrefix(run.ID, id) })
		}
		if len(runs) != 1 {
			return fmt.Errorf("%d runs match %q in %s; `csplua runs` lists them", len(runs), id, db.Path())
		}
		return work(db, runs[0])
	})
}

func (a *app) showCommand() *cobra.Command {
	command := &cobra.Command{Use: "show ID|last", Short: "Show a run's provenance and script"}
	sourceOnly := command.Flags().Bool("source", false, "print only the script")
	command.RunE = action(1, 1, func(_ context.Context, args []string) error {
		return a.withRun(args[0], func(db *store.DB, run store.Run) error {
			counts, err := db.RowCounts()
			facts := [][2]string{
				{"id", run.ID}, {"script", run.Script}, {"arguments", strings.Join(run.Arguments, " ")}, {"seed", strconv.FormatUint(run.Seed, 10)},
				{"version", run.Version}, {"commit", run.Revision}, {"host", run.Host}, {"directory", run.Directory}, {"started", run.Started},
				{"finished", run.Finished}, {"status", run.Status}, {"error", run.Error}, {"rows", describeRows(counts[run.ID]) + "\n"},
			}
			for _, fact := range facts {
				if fact[1] != "" && !*sourceOnly {
					fmt.Printf("%-10s %s\n", fact[0], fact[1])
				}
			}
			fmt.Println(strings.TrimSuffix(run.Source, "\n"))
			return err
		})
	})
	return command
}

func (a *app) rerunCommand() *cobra.Command {
	command := &cobra.Command{Use: "rerun ID|last", Short: "Run a past run's stored script again, with its arguments and seed"}
	command.RunE = action(1, 1, func(ctx context.Context, args []string) error {
		var past store.Run
		if err := a.withRun(args[0], func(_ *store.DB, run store.Run) error {
			past = run
			return nil
		}); err != nil {
			return err
		}
		if !command.Flags().Changed("seed") {
			a.seed = past.Seed
		}
		if past.Script == bindings.PromptScript {
			return a.withSession(script{name: past.Script}, func(s *bindings.Session) error { return s.Replay(ctx, past.Source) })
		}
		// From another folder, `require` must still find the modules beside the script.
		if here, _ := os.Getwd(); here != past.Directory && filepath.Ext(past.Script) != "" && !filepath.IsAbs(past.Script) {
			past.Script = filepath.Join(past.Directory, past.Script)
		}
		return a.run(ctx, script{past.Script, past.Source, past.Arguments})
	})
	return command
}

func (a *app) removeCommand() *cobra.Command {
	return &cobra.Command{
		Use: "remove ID|last", Aliases: []string{"rm"}, Short: "Delete a run and its rows",
		RunE: action(1, 1, func(_ context.Context, args []string) error {
			return a.withRun(args[0], func(db *store.DB, run store.Run) error {
				if run.Status == "running" {
					return fmt.Errorf("run %.8s is still running, as process %d", run.ID, run.PID)
				}
				if err := db.Remove(run.ID); err != nil {
					return err
				}
				fmt.Printf("removed run %.8s (%s)\n", run.ID, run.Script)
				return nil
			})
		}),
	}
}
