// Command csplua is a workbench for the statistical physics of random constraint satisfaction problems.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"csplua/bindings"
	"csplua/internal/lua51"
)

const version = "0.1.0"

// revision is set by the release build; otherwise Go's own record of the commit is used.
var revision string

func commit() string {
	settings := map[string]string{"vcs.revision": "unknown"}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			settings[setting.Key] = setting.Value
		}
	}
	switch {
	case revision != "":
		return revision
	case settings["vcs.modified"] == "true":
		return settings["vcs.revision"] + "+changes"
	}
	return settings["vcs.revision"]
}

var errTerminated = fmt.Errorf("%w by SIGTERM", bindings.ErrInterrupted)

func usage(format string, args ...any) error {
	return bindings.UsageError(fmt.Sprintf(format, args...))
}

func main() {
	app := &app{}
	root := app.rootCommand()
	root.AddCommand(app.studyCommand(), app.sqlCommand(), app.runsCommand(), app.showCommand(), app.rerunCommand(), app.removeCommand(),
		app.submitCommand(), app.statusCommand(), app.mergeCommand(), jobCommand(), referenceCommand())
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usage("%v", err) })
	os.Exit(report(root.Execute()))
}

// report prints an error, and returns the exit status for it.
func report(err error) int {
	if exit, ok := errors.AsType[lua51.Exit](err); ok || err == nil {
		return exit.Status
	}
	fmt.Fprintln(os.Stderr, "csplua:", err)
	if _, wrongUsage := errors.AsType[bindings.UsageError](err); wrongUsage {
		return 2
	} else if errors.Is(err, errTerminated) {
		return 143
	} else if errors.Is(err, bindings.ErrInterrupted) {
		return 130
	}
	return 1
}

// interruptible returns a context that Ctrl-C or SIGTERM ends. If the work does
// not then stop, a second Ctrl-C calls force.
func interruptible(force func()) (ctx context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals, released := make(chan os.Signal, 2), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for first := (time.Time{}); ; {
			select {
			case <-released:
				return
			case received := <-signals:
				if received != os.Interrupt {
					cancel(errTerminated)
				} else if cancel(bindings.ErrInterrupted); first.IsZero() {
					first = time.Now()
				} else if time.Since(first) > time.Second {
					force()
				}
			}
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(released)
		cancel(nil)
	}
}

// action makes the body of a command that takes from least to most arguments (any number if most < 0).
func action(least, most int, body func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || (most >= 0 && len(args) > most) {
			return usage("usage: %s", command.UseLine())
		}
		ctx, release := interruptible(func() { os.Exit(130) })
		defer release()
		err := body(ctx, args)
		if err != nil && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return err
	}
}

func (a *app) rootCommand() *cobra.Command {
	var code string
	root := &cobra.Command{
		Use:   "csplua [FILE.lua | -e CODE] [name=value …]",
		Short: "A workbench for the statistical physics of random constraint satisfaction problems",
		Long: "csplua runs Lua with the `csp` modules: a script, -e CODE, standard input, or a REPL on a terminal.\n" +
			"Exit status: 0, 1 for a failed script, 2 for wrong usage, 130 after an interrupt.",
		Example:       "  csplua study thresholds\n  csplua sql \"select * from thresholds\"\n  csplua -e 'help(csp.cavity)'",
		Version:       fmt.Sprintf("%s (commit %s)", version, commit()),
		Args:          cobra.ArbitraryArgs,
		SilenceErrors: true, SilenceUsage: true, SuggestionsMinimumDistance: 2,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error { return a.checkFlags(command) },
	}
	root.RunE = func(command *cobra.Command, args []string) error {
		if !command.Flags().Changed("execute") && len(args) == 0 && isTerminal(os.Stdin) {
			return a.repl()
		}
		script, err := findScript(command, code, args)
		if err != nil {
			return err
		}
		return action(0, -1, func(ctx context.Context, _ []string) error { return a.run(ctx, script) })(command, args)
	}
	root.Flags().StringVarP(&code, "execute", "e", "", "run this Lua `CODE`")
	flags := root.PersistentFlags()
	flags.StringVar(&a.db, "db", "", "the database `PATH` (default $CSPLUA_DB, or results.db)")
	flags.StringVar(&a.seedText, "seed", "0", "the seed `N` of all random numbers")
	flags.IntVar(&a.jobs, "jobs", runtime.GOMAXPROCS(0), "use `N` cores")
	flags.StringVar(&a.shard, "shard", "", "compute only share `i/n` of each sweep")
	flags.DurationVar(&a.checkpointEvery, "checkpoint-every", 5*time.Minute, "the `interval` between checkpoints of long solvers")
	return root
}
