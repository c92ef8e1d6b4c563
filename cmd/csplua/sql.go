package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"csplua/core/store"
	"csplua/internal/cluster"
	"csplua/internal/tabular"
	"csplua/internal/textio"
)

// formatFlag adds --format to a command, and returns what prints a table in that format.
func formatFlag(command *cobra.Command) (format *string, printTable func(tabular.Table) error) {
	formats := []string{"table", "csv", "tsv", "json"}
	format = command.Flags().String("format", "table", strings.Join(formats, ", ")+"; all but table keep every digit")
	_ = command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	command.PreRunE = func(*cobra.Command, []string) error {
		if !slices.Contains(formats, *format) {
			return usage("--format must be one of %s, got %q", strings.Join(formats, ", "), *format)
		}
		return nil
	}
	return format, func(t tabular.Table) (err error) {
		if *format != "table" {
			return t.Write(os.Stdout, *format)
		}
		if len(t.Columns) > 0 {
			_, err = fmt.Print(t.Aligned(10))
		}
		return err
	}
}

func (a *app) sqlCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "sql [QUERY | -]", Short: "Query the database; with no query, list the views and their columns",
		Long: "Runs a query, or with - the one on standard input. Besides SQLite's functions there are stddev, stderr and median.",
	}
	format, printTable := formatFlag(command)
	write := command.Flags().Bool("write", false, "allow statements that change the database")
	command.RunE = action(0, 1, func(ctx context.Context, args []string) error {
		return a.withDB(func(db *store.DB) (err error) {
			if cluster.HasUncollected(db) {
				fmt.Fprintln(os.Stderr, "note: Slurm tasks have results that are not in the database yet; `csplua status` collects them")
			}
			if len(args) == 0 {
				return listViews(db, printTable)
			}
			query, run := args[0], db.Query
			if query == "-" {
				if query, err = textio.ReadAll(os.Stdin, "stdin", 1<<24); err != nil {
					return err
				}
			}
			if *write {
				run = db.Change
			}
			result, err := run(ctx, query)
			for _, row := range result.Rows {
				for i := 0; i < len(row) && err == nil && *format != "table"; i++ {
					row[i], err = db.Resolve(row[i])
				}
			}
			if err != nil {
				return err
			}
			return printTable(tabular.Table(result))
		})
	})
	return command
}

func listViews(db *store.DB, printTable func(tabular.Table) error) error {
	views, err := db.Views()
	if err != nil {
		return err
	}
	t := tabular.Table{Columns: []string{"view", "rows", "columns"}}
	for _, view := range views {
		t.Rows = append(t.Rows, []any{view.Name, float64(view.Rows), strings.Join(view.Columns, ", ")})
	}
	return printTable(t)
}
