package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"csplua/core/store"
	"csplua/internal/cluster"
	"csplua/internal/progress"
	"csplua/internal/tabular"
)

// withSharedDB is withDB for a database on a file system that other hosts see.
func (a *app) withSharedDB(work func(*store.DB) error) error {
	return a.withDB(func(db *store.DB) error {
		db.Shared = true
		return work(db)
	})
}

func (a *app) submitCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "submit SCRIPT|STUDY [name=value …] [-- SBATCH-OPTION …]", Short: "Send a script's missing sweep points to Slurm",
		Long: "Queues the missing points as job arrays, and a last job that submits any dependent sweeps and finally runs the script to its end.\n" +
			"Options after --, and #SBATCH lines at the top of the script, go to sbatch.",
		ValidArgsFunction: cobra.FixedCompletions(studies(), cobra.ShellCompDirectiveDefault),
	}
	flags := command.Flags()
	passed := [][2]string{{"partition", "p"}, {"time", "t"}, {"mem", ""}, {"cpus-per-task", "c"}, {"account", "A"}, {"qos", "q"}}
	for _, flag := range passed {
		flags.StringP(flag[0], flag[1], "", "passed on to sbatch")
	}
	more := flags.StringArray("sbatch", nil, "any other `OPTION` for sbatch, such as --sbatch=--constraint=avx512")
	group := flags.Int("group", 0, "put `N` points in each task (default: at most 100 tasks a sweep, fewer if its points are known to be short)")
	dryRun := flags.Bool("dry-run", false, "say what would be submitted")
	wait := flags.Bool("wait", false, "wait for the end, collect the results, and print the script's output")
	command.RunE = action(1, -1, func(ctx context.Context, args []string) error {
		plan := cluster.Plan{Options: *more, Group: *group, CheckpointEvery: a.checkpointEvery}
		if dash := command.ArgsLenAtDash(); dash > 0 {
			args, plan.Options = args[:dash], append(plan.Options, args[dash:]...)
		}
		for _, flag := range passed {
			if flags.Changed(flag[0]) {
				plan.Options = append(plan.Options, "--"+flag[0]+"="+flags.Lookup(flag[0]).Value.String())
			}
		}
		if *group < 0 || a.share != nil {
			return usage("--group must be positive, and --shard does not go with submit")
		}
		s, err := readScript(args[0], args[1:])
		if info, missing := os.Stat(args[0]); missing != nil || info.IsDir() {
			if s, err = findStudy(args[0], args[1:]); err != nil {
				return usage("there is no script or study %q; `csplua study` lists the studies", args[0])
			}
		}
		if err != nil {
			return err
		}
		return a.withSharedDB(func(db *store.DB) error {
			config := a.config(db, s)
			plan.Run, plan.Checkpoints = config.Run, config.Checkpoints
			if plan.Directory, err = os.Getwd(); err != nil {
				return err
			}
			if queued, err := cluster.Submit(ctx, db, plan, a.jobs, *dryRun); err != nil || !queued || !*wait {
				return err
			}
			return await(ctx, db, plan)
		})
	})
	return command
}

func await(ctx context.Context, db *store.DB, plan cluster.Plan) error {
	show, stop := progress.New(os.Stderr, isTerminal(os.Stderr)).Start("points on the cluster")
	report, err := cluster.Wait(ctx, db, plan, show)
	if stop(); err != nil {
		return err
	}
	if report.Output == "" {
		return errors.New(strings.Join(append([]string{"the script did not reach its end"}, details(report)...), "\n  "))
	}
	output, err := os.ReadFile(report.Output)
	fmt.Print(string(output))
	return err
}

// details lists what went wrong, and where to read more.
func details(r cluster.Report) []string {
	const most = 20
	lines := r.Problems[:min(len(r.Problems), most)]
	switch {
	case len(r.Problems) > most:
		return append(lines, fmt.Sprintf("… and %d more; submitting again runs only what is not done", len(r.Problems)-most))
	case len(r.Problems) > 0:
		return append(lines, "submitting again runs only what is not done")
	case r.Output != "":
		return []string{"finished; what it printed is in " + r.Output}
	case !r.Active && r.Log != "":
		log, _ := os.ReadFile(r.Log) // it is named in any case
		all := strings.Split(strings.TrimSpace(string(log)), "\n")
		return append(all[max(len(all)-3, 0):], "log: "+r.Log)
	case !r.Active:
		return []string{"the last job did not run; submit again to finish the script"}
	}
	return nil
}

func (a *app) statusCommand() *cobra.Command {
	command := &cobra.Command{Use: "status", Short: "Collect the results of Slurm tasks, and show the state of the submitted points"}
	format, printTable := formatFlag(command)
	command.RunE = action(0, 0, func(ctx context.Context, _ []string) error {
		return a.withSharedDB(func(db *store.DB) error {
			reports, err := cluster.Status(ctx, db)
			if err != nil {
				return err
			} else if len(reports) == 0 && *format == "table" {
				fmt.Println("Nothing has been submitted for", db.Path())
				return nil
			}
			t := tabular.Table{Columns: append([]string{"script", "sweep"}, cluster.States...)}
			notes := ""
			for _, r := range reports {
				for _, sweep := range r.Sweeps {
					row := []any{r.Command, sweep}
					for _, state := range cluster.States {
						row = append(row, float64(r.Counts[sweep][state]))
					}
					t.Rows = append(t.Rows, row)
				}
				if lines := details(r); len(lines) > 0 {
					notes += "\n" + r.Command + ":\n  " + strings.Join(lines, "\n  ") + "\n"
				}
			}
			err = printTable(t)
			fmt.Fprint(map[bool]*os.File{true: os.Stdout, false: os.Stderr}[*format == "table"], notes)
			return err
		})
	})
	return command
}

func (a *app) mergeCommand() *cobra.Command {
	return &cobra.Command{
		Use: "merge [FILE.db …]", Short: "Copy other csplua databases into this one; with none, collect the results of Slurm tasks",
		RunE: action(0, -1, func(ctx context.Context, paths []string) error {
			return a.withSharedDB(func(db *store.DB) (failures error) {
				if len(paths) == 0 {
					added, err := cluster.Collect(ctx, db)
					fmt.Printf("%d new rows\n", added)
					return err
				}
				for i := 0; i < len(paths) && ctx.Err() == nil; i++ {
					added, err := db.Merge(paths[i])
					if failures = errors.Join(failures, err); err == nil {
						fmt.Printf("%s: %d new rows\n", paths[i], added)
					}
				}
				return cmp.Or(failures, ctx.Err())
			})
		}),
	}
}

// jobCommand is what the submitted jobs run.
func jobCommand() *cobra.Command {
	return &cobra.Command{
		Use: "job FOLDER from=TASK", Hidden: true,
		RunE: action(2, 2, func(ctx context.Context, args []string) error {
			first, err := strconv.Atoi(strings.TrimPrefix(args[1], "from="))
			if err != nil {
				return usage("%v", err)
			}
			return cluster.RunJob(ctx, args[0], first)
		}),
	}
}
