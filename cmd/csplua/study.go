package main

import (
	"context"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"csplua/scripts"
)

// studies lists the embedded studies as "name<TAB>summary".
func studies() (list []string) {
	files, _ := fs.Glob(scripts.Files, "*.lua") // the pattern is valid
	for _, file := range files {
		source, _ := scripts.Files.ReadFile(file) // just listed
		summary, _, _ := strings.Cut(strings.TrimPrefix(string(source), "-- "), "\n")
		list = append(list, strings.TrimSuffix(file, ".lua")+"\t"+summary)
	}
	return list
}

func findStudy(name string, arguments []string) (script, error) {
	file := strings.ReplaceAll(strings.TrimSuffix(name, ".lua"), "-", "_") + ".lua"
	source, err := scripts.Files.ReadFile(file)
	if err != nil {
		return script{}, usage("there is no study %q; `csplua study` lists them", name)
	}
	return script{"study " + strings.TrimSuffix(file, ".lua"), string(source), arguments}, nil
}

func (a *app) studyCommand() *cobra.Command {
	var show bool
	command := &cobra.Command{
		Use: "study [NAME [name=value …]]", Short: "List, run or print the embedded studies",
		Long:              "Each study takes scale=smoke, scale=quick (the default) or scale=paper.",
		ValidArgsFunction: cobra.FixedCompletions(studies(), cobra.ShellCompDirectiveNoFileComp),
		RunE: action(0, -1, func(ctx context.Context, args []string) error {
			if len(args) == 0 && show {
				return usage("--show needs the name of a study")
			} else if len(args) == 0 {
				for _, study := range studies() {
					name, summary, _ := strings.Cut(study, "\t")
					fmt.Printf("%-22s %s\n", name, summary)
				}
				return nil
			}
			study, err := findStudy(args[0], args[1:])
			if err != nil {
				return err
			}
			if show {
				_, err = fmt.Print(study.source)
				return err
			}
			return a.run(ctx, study)
		}),
	}
	command.Flags().BoolVar(&show, "show", false, "print the study's script, to copy and adapt")
	return command
}
