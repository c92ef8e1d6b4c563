package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"csplua/internal/expect"
)

func TestTheLicencesOfTheFontsAreAdded(t *testing.T) {
	folder := t.TempDir()
	t.Chdir("../..")
	addLicences(folder, nil)
	for pattern, words := range map[string]string{
		"*/go-fonts/liberation/LICENSE-SIL": "OPEN FONT LICENSE",
		"*/go-fonts/dejavu/LICENSE-DejaVu":  "Bitstream",
		"*/golang/freetype/licenses/ftl.*":  "FreeType",
	} {
		paths := expect.Must(filepath.Glob(filepath.Join(folder, pattern)))
		if len(paths) != 1 || !strings.Contains(string(expect.Must(os.ReadFile(paths[0]))), words) {
			t.Errorf("%s: no file says %q among %v", pattern, words, paths)
		}
	}
}

func TestAModuleWithoutALicenceIsRefused(t *testing.T) {
	if err := copyLicences(t.TempDir(), t.TempDir()); err == nil || !strings.Contains(err.Error(), "no licence") {
		t.Errorf("got the error %v", err)
	}
}
