package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"csplua/internal/textio"
)

// licenceName matches the files and folders in which a module keeps its terms and its authors.
var licenceName = regexp.MustCompile(`(?i)licen[cs]e|copying|notice|authors`)

// addLicences puts in a folder the terms of each module that the binary of a platform holds, fonts included.
// Most of them ask to be passed on with it. Those of Go itself come with its modules for text and images.
func addLicences(folder string, platform []string) {
	const modulesOfPackages = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}\n{{end}}{{end}}"
	listed := output(platform, "go", "list", "-deps", "-f", modulesOfPackages, "./cmd/csplua")
	modules := slices.Compact(slices.Sorted(strings.Lines(string(listed))))
	for _, module := range modules {
		path, source, _ := strings.Cut(strings.TrimSpace(module), " ")
		check(copyLicences(filepath.Join(folder, path), source))
	}
}

// copyLicences copies the terms at the top of a module's source, which must have some.
func copyLicences(target, source string) error {
	entries, err := os.ReadDir(source)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return !licenceName.MatchString(e.Name()) })
	if len(entries) == 0 {
		return fmt.Errorf("%s has no licence", source)
	}
	for _, entry := range entries {
		copyEntry := copyFile
		if entry.IsDir() {
			copyEntry = copyFolder
		}
		if err := copyEntry(filepath.Join(target, entry.Name()), filepath.Join(source, entry.Name())); err != nil {
			return err
		}
	}
	return nil
}

func copyFile(target, source string) error {
	content, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	return textio.WriteBytes(target, content)
}

func copyFolder(target, source string) error {
	return os.CopyFS(target, os.DirFS(source))
}
