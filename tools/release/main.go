// Command release builds an archive for each platform, with a static binary, the
// manual, the licences, shell completions and the LuaLS stubs. It runs at the top of the source tree.
//
//	go run ./tools/release [-out dist] [linux/amd64 …]
//
// main.go says what goes into an archive, licences.go gathers the terms of the libraries, and archive.go packs it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"csplua/internal/textio"
)

var allPlatforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

// generated has the files that csplua itself prints, each with the arguments that ask for it.
var generated = map[string][]string{
	"luals/csp.lua":           {"reference", "--stubs"},
	"completions/csplua.bash": {"completion", "bash"},
	"completions/_csplua":     {"completion", "zsh"},
	"completions/csplua.fish": {"completion", "fish"},
	"completions/csplua.ps1":  {"completion", "powershell"},
}

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	platforms := flag.Args()
	if len(platforms) == 0 {
		platforms = allPlatforms
	}
	stage, err := os.MkdirTemp("", "csplua-release")
	check(err)
	defer os.RemoveAll(stage)

	r := newRelease(stage)
	var sums strings.Builder
	for _, platform := range platforms {
		archive, sum := r.pack(platform, *out)
		fmt.Fprintf(&sums, "%x  %s\n", sum, archive) // as `sha256sum --check` reads them
		fmt.Println(filepath.Join(*out, archive))
	}
	check(textio.WriteBytes(filepath.Join(*out, "SHA256SUMS"), []byte(sums.String())))
}

// release is what the archives of all platforms share.
type release struct {
	stage   string // a folder to work in
	commit  string
	native  string // a csplua that runs on this machine
	version string
}

func newRelease(stage string) release {
	describe := exec.Command("git", "describe", "--always", "--dirty", "--abbrev=40")
	commit, _ := describe.Output() // a source archive has none
	r := release{
		stage:  stage,
		commit: strings.TrimSpace(string(commit)),
		native: filepath.Join(stage, "native.exe"), // Windows needs the suffix, and the others do not mind it
	}
	r.build(r.native)
	words := strings.Fields(string(output(nil, r.native, "--version"))) // csplua version 1.2.3 …
	r.version = words[2]
	return r
}

// build compiles a static csplua, without debugging symbols or paths of this machine.
func (r release) build(path string, env ...string) {
	env = append(env, "CGO_ENABLED=0")
	linkerFlags := "-ldflags=-s -w -X main.revision=" + r.commit
	output(env, "go", "build", "-trimpath", linkerFlags, "-o", path, "./cmd/csplua")
}

// pack writes the archive of a platform to the folder out, and returns its name and its SHA-256.
func (r release) pack(platform, out string) (archive string, sum []byte) {
	system, architecture, _ := strings.Cut(platform, "/")
	program := "csplua"
	format := tarball
	if system == "windows" {
		program = "csplua.exe"
		format = zipFile
	}

	// An archive unpacks into one folder of its own name.
	name := fmt.Sprintf("csplua-%s-%s-%s", r.version, system, architecture)
	contents := filepath.Join(r.stage, system+architecture)
	folder := filepath.Join(contents, name)
	target := []string{"GOOS=" + system, "GOARCH=" + architecture}
	r.build(filepath.Join(folder, program), target...)
	r.addExtras(folder)
	addLicences(filepath.Join(folder, "licenses"), target)

	archive = name + format.suffix
	sum, err := format.write(filepath.Join(out, archive), os.DirFS(contents))
	check(err)
	return archive, sum
}

// addExtras puts in a folder all that goes with the binary.
func (r release) addExtras(folder string) {
	check(copyFolder(filepath.Join(folder, "docs"), "docs"))
	for _, name := range []string{"README.md", "LICENSE"} {
		check(copyFile(filepath.Join(folder, name), name))
	}
	for name, args := range generated {
		content := output(nil, r.native, args...)
		check(textio.WriteBytes(filepath.Join(folder, name), content))
	}
}

// output runs a program with some more settings in its environment, and returns what it printed.
func output(env []string, program string, args ...string) []byte {
	command := exec.Command(program, args...)
	command.Env = append(os.Environ(), env...)
	command.Stderr = os.Stderr
	printed, err := command.Output()
	check(err)
	return printed
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
