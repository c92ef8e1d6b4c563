package main

import (
	"context"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"csplua/scripts"
)

// study is a script that is embedded in the program.
type study struct {
	name    string
	summary string // the comment on its first line
}

func studies() []study {
	var list []study
	files, _ := fs.Glob(scripts.Files, "*.lua") // the pattern is valid
	for _, file := range files {
		source, _ := scripts.Files.ReadFile(file) // just listed
		firstLine, _, _ := strings.Cut(string(source), "\n")
		list = append(list, study{
			name:    strings.TrimSuffix(file, ".lua"),
			summary: strings.TrimPrefix(firstLine, "-- "),
		})
	}
	return list
}

// completeStudies offers the studies to a shell. The directive says whether it offers files too.
func completeStudies(directive cobra.ShellCompDirective) cobra.CompletionFunc {
	var choices []cobra.Completion
	for _, s := range studies() {
		choices = append(choices, cobra.CompletionWithDesc(s.name, s.summary))
	}
	return cobra.FixedCompletions(choices, directive)
}

// findStudy also takes a name with hyphens for its underscores, or with ".lua" at its end.
func findStudy(typed string, arguments []string) (script, error) {
	name := strings.ReplaceAll(strings.TrimSuffix(typed, ".lua"), "-", "_")
	source, err := scripts.Files.ReadFile(name + ".lua")
	if err != nil {
		return script{}, usage("there is no study %q; `csplua study` lists them", typed)
	}
	return script{name: "study " + name, source: string(source), arguments: arguments}, nil
}

func (a *app) studyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "study [NAME [name=value …]]",
		Short: "List, run or print the embedded studies",
		Long: "Each study takes scale=smoke, scale=quick (the default) or scale=paper.\n" +
			"The three of annealing also take scale=long, for which they share a run of two hours on two cores.",
		ValidArgsFunction: completeStudies(cobra.ShellCompDirectiveNoFileComp),
	}
	show := command.Flags().Bool("show", false, "print the study's script, to copy and adapt")
	command.RunE = action(0, anyNumber, func(ctx context.Context, args []string) error {
		if len(args) == 0 && *show {
			return usage("--show needs the name of a study")
		}
		if len(args) == 0 {
			listStudies()
			return nil
		}
		s, err := findStudy(args[0], args[1:])
		if err != nil {
			return err
		}
		if *show {
			_, err := fmt.Print(s.source)
			return err
		}
		return a.run(ctx, s)
	})
	return command
}

func listStudies() {
	for _, s := range studies() {
		fmt.Printf("%-22s %s\n", s.name, s.summary)
	}
}
