// Command release builds an archive for each platform, with a static binary, the
// manual, the licence, shell completions and the LuaLS stubs.
//
//	go run ./tools/release [-out dist] [linux/amd64 …]
package main

import (
	"archive/tar"
	"archive/zip"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"csplua/internal/textio"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func output(env []string, program string, args ...string) []byte {
	command := exec.Command(program, args...)
	command.Env, command.Stderr = append(os.Environ(), env...), os.Stderr
	printed, err := command.Output()
	check(err)
	return printed
}

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	platforms := flag.Args()
	if len(platforms) == 0 {
		platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}
	}
	stage, err := os.MkdirTemp("", "csplua-release")
	check(err)
	defer os.RemoveAll(stage)
	commit, _ := exec.Command("git", "describe", "--always", "--dirty", "--abbrev=40").Output() // a source archive has none
	build := func(path string, env ...string) {
		output(append(env, "CGO_ENABLED=0"), "go", "build", "-trimpath", "-ldflags=-s -w -X main.revision="+strings.TrimSpace(string(commit)), "-o", path, "./cmd/csplua")
	}
	native := filepath.Join(stage, "native.exe")
	build(native)
	version := strings.Fields(string(output(nil, native, "--version")))[2]
	sums := ""
	for _, platform := range platforms {
		system, architecture, _ := strings.Cut(platform, "/")
		name := fmt.Sprintf("csplua-%s-%s-%s", version, system, architecture)
		folder, program, archive, pack := filepath.Join(stage, system+architecture, name), "csplua", name+".tar.gz", packTar
		if system == "windows" {
			program, archive, pack = "csplua.exe", name+".zip", packZip
		}
		build(filepath.Join(folder, program), "GOOS="+system, "GOARCH="+architecture)
		addExtras(folder, native)
		hash := sha256.New()
		check(textio.WriteFile(filepath.Join(*out, archive), func(w io.Writer) error { return pack(io.MultiWriter(w, hash), filepath.Dir(folder)) }))
		sums += fmt.Sprintf("%x  %s\n", hash.Sum(nil), archive)
		fmt.Println(filepath.Join(*out, archive))
	}
	check(textio.WriteBytes(filepath.Join(*out, "SHA256SUMS"), []byte(sums)))
}

func addExtras(folder, native string) {
	check(os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs")))
	for _, name := range []string{"README.md", "LICENSE"} {
		content, err := os.ReadFile(name)
		check(cmp.Or(err, textio.WriteBytes(filepath.Join(folder, name), content)))
	}
	for name, args := range map[string][]string{
		"luals/csp.lua": {"reference", "--stubs"}, "completions/csplua.bash": {"completion", "bash"}, "completions/_csplua": {"completion", "zsh"},
		"completions/csplua.fish": {"completion", "fish"}, "completions/csplua.ps1": {"completion", "powershell"},
	} {
		check(textio.WriteBytes(filepath.Join(folder, name), output(nil, native, args...)))
	}
}

func packTar(w io.Writer, folder string) error {
	packer := gzip.NewWriter(w)
	archive := tar.NewWriter(packer)
	return cmp.Or(archive.AddFS(os.DirFS(folder)), archive.Close(), packer.Close())
}

func packZip(w io.Writer, folder string) error {
	archive := zip.NewWriter(w)
	return cmp.Or(archive.AddFS(os.DirFS(folder)), archive.Close())
}
