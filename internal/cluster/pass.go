package cluster

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"csplua/bindings"
	"csplua/core/store"
	"csplua/internal/lua51"
	"csplua/internal/textio"
)

// workspace is a private copy of a database, on which a script can run without a trace.
type workspace struct {
	*store.DB
	folder string
}

// newWorkspace copies the database at base, and merges some result files into the copy.
func newWorkspace(ctx context.Context, base string, files []resultFile) (w *workspace, err error) {
	w = &workspace{}
	if w.folder, err = os.MkdirTemp("", "csplua"); err != nil {
		return nil, err
	}
	path := filepath.Join(w.folder, "work.db")
	source, err := store.Open(base)
	if err == nil {
		err = cmp.Or(source.Snapshot(ctx, path), source.Close())
	}
	if err == nil {
		w.DB, err = store.Open(path)
	}
	for i := 0; err == nil && i < len(files); i++ {
		if _, damaged := w.Merge(files[i].path); damaged != nil {
			fmt.Fprintln(os.Stderr, "warning:", damaged) // its points count as missing
		}
	}
	if err != nil {
		w.remove()
		return nil, err
	}
	return w, nil
}

func (w *workspace) remove() {
	if w.DB != nil {
		w.Close()
	}
	os.RemoveAll(w.folder)
}

// run executes the plan's script with its frozen modules.
func (w *workspace) run(ctx context.Context, p Plan, share *bindings.Share, jobs int, stdout, stderr io.Writer) (*bindings.Session, error) {
	frozen := map[string]string{}
	for path, content := range p.Modules {
		frozen[path] = filepath.Join(w.folder, fmt.Sprint(len(frozen), ".lua"))
		if err := os.WriteFile(frozen[path], content, 0o666); err != nil {
			return nil, err
		}
	}
	share.Locate = func(path string) string {
		absolute, _ := filepath.Abs(path) // fails only without a working directory
		return cmp.Or(frozen[absolute], path)
	}
	share.HoldFigures, share.ForcedSince = true, p.Submitted
	session, err := bindings.NewSession(bindings.Config{
		DB: w.DB, Run: p.Run, Folder: filepath.Dir(p.Run.Script), Jobs: jobs, Share: share,
		Stdout: stdout, Stderr: stderr, Checkpoints: p.Checkpoints, CheckpointEvery: p.CheckpointEvery,
	})
	if err != nil {
		return nil, err
	}
	err = session.RunScript(ctx)
	return session, cmp.Or(err, session.Finish(err))
}

// pass is one run of the script that computes no point. What it prints, draws
// and logs is held back, and published only if it finds every sweep complete.
type pass struct {
	*workspace
	bindings.Share
	session        *bindings.Session
	stdout, stderr strings.Builder
	failure        error
}

func (w *workspace) rehearse(ctx context.Context, p Plan, jobs int) (*pass, error) {
	r := &pass{workspace: w}
	if r.session, r.failure = w.run(ctx, p, &r.Share, jobs, &r.stdout, &r.stderr); r.session == nil || ctx.Err() != nil || len(r.Left) > 0 {
		return r, cmp.Or(r.failure, ctx.Err())
	}
	return r, nil
}

// publish writes the figures, copies the rows that the script logged, and returns the script's own error.
func (r *pass) publish(to *store.DB) error {
	fmt.Fprint(os.Stderr, r.stderr.String())
	fmt.Print(r.stdout.String())
	for path, content := range r.Held {
		if err := textio.WriteBytes(path, content); err != nil {
			return err
		}
	}
	if !r.Exists() {
		return r.failure
	}
	_, err := to.Merge(r.Path(), r.session.RunID())
	return cmp.Or(r.failure, err)
}

// maxFrozen bounds the search for modules beside a script, which may lie in a home directory.
const maxFrozen = 2000

// freeze reads the Lua files that a script loaded, and those near it, which its points may yet require.
func freeze(script string, loaded []string) map[string][]byte {
	folders := []string{filepath.Dir(script)}
	for i := 0; i < len(folders) && i < maxFrozen && len(loaded) < maxFrozen; i++ {
		entries, _ := os.ReadDir(folders[i]) // what cannot be read cannot be required
		for _, entry := range entries {
			if path := filepath.Join(folders[i], entry.Name()); filepath.Ext(path) == ".lua" {
				loaded = append(loaded, path)
			} else if entry.IsDir() && !strings.Contains(entry.Name(), ".") {
				folders = append(folders, path)
			}
		}
	}
	modules := map[string][]byte{}
	for _, path := range loaded {
		absolute, _ := filepath.Abs(path)
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() <= lua51.MaxScript {
			modules[absolute], _ = os.ReadFile(path)
		}
	}
	return modules
}
