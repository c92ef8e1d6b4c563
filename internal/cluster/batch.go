// Package cluster runs a script's sweeps as Slurm job arrays.
//
// Everything lives in a folder beside the database, with a subfolder for each
// batch: the frozen script, a snapshot of the database, logs, and one result file
// for each attempt of a task. No job touches the main database. A last job, the
// finisher, either submits the next batch or runs the script to its end.
package cluster

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"csplua/bindings"
	"csplua/core/store"
	"csplua/internal/textio"
)

// Plan is a submission. It is fixed when it is made, so later edits do not reach it.
type Plan struct {
	Run             store.Run // the script, its arguments and seed
	Directory       string    // to run in
	Checkpoints     string
	CheckpointEvery time.Duration
	Options         []string // for sbatch
	Group           int      // points to a task; 0 to choose

	Submitted  time.Time
	Executable string
	Modules    map[string][]byte // Lua files, by absolute path
}

// sameStudy reports whether two plans are the same command, whatever edits the script has had.
func (p Plan) sameStudy(other Plan) bool {
	return p.Run.Script == other.Run.Script && p.Directory == other.Directory && p.Run.Seed == other.Run.Seed && slices.Equal(p.Run.Arguments, other.Run.Arguments)
}

// batch is the points that one pass over the script found missing.
type batch struct {
	Plan
	Left   []bindings.Pending // all of them, also those that other batches had queued
	Tasks  [][]int            // the indices in Left of each task's points
	Reused map[string]int

	folder string
}

// The files of a batch.
const (
	batchFile    = "batch.gob"
	snapshotFile = "snapshot.sqlite"
	outputFile   = "output.txt" // exists once the script has run to its end
	finisherLog  = "finish.log"
	mergedMark   = ".merged"
)

func (b *batch) name() string            { return filepath.Base(b.folder) }
func (b *batch) file(name string) string { return filepath.Join(b.folder, name) }

func (b *batch) save() error {
	return textio.WriteFile(b.file(batchFile), func(w io.Writer) error { return gob.NewEncoder(w).Encode(b) })
}

func loadBatch(folder string) (*batch, error) {
	b := &batch{folder: folder}
	file, err := os.Open(b.file(batchFile))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if err := gob.NewDecoder(file).Decode(b); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", file.Name(), err)
	}
	return b, nil
}

// resultFile is what one attempt of a task, or a finisher, stored.
type resultFile struct {
	path, batch string
	task        int
	merged      bool
}

func resultName(task int, attempt string) string { return fmt.Sprintf("task_%d_%s.db", task, attempt) }

func resultFiles(folder string) (files []resultFile) {
	entries, _ := os.ReadDir(folder) // not a folder, or gone: no files
	for _, entry := range entries {
		file := resultFile{path: filepath.Join(folder, entry.Name()), batch: filepath.Base(folder)}
		if _, err := fmt.Sscanf(entry.Name(), "task_%d_", &file.task); err == nil && filepath.Ext(entry.Name()) == ".db" {
			file.merged = exists(file.path + mergedMark)
			files = append(files, file)
		}
	}
	return files
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func rootOf(db *store.DB) string { return db.Path() + ".jobs" }

func batchFolders(root string) (folders []string) {
	entries, _ := os.ReadDir(root) // nothing was submitted yet
	for _, entry := range entries {
		if folder := filepath.Join(root, entry.Name()); entry.IsDir() && exists(filepath.Join(folder, batchFile)) {
			folders = append(folders, folder)
		}
	}
	return folders
}

// survey is the state of all the batches of one database at one moment.
type survey struct {
	root    string
	batches []*batch // oldest first
	files   []resultFile
	jobs    []job
}

// look reads the folders before it asks Slurm, so that a file whose task is not in the queue is surely complete.
func look(ctx context.Context, root string) (*survey, error) {
	s := &survey{root: root}
	for _, folder := range batchFolders(root) {
		b, err := loadBatch(folder)
		if err != nil {
			return nil, err
		}
		s.batches, s.files = append(s.batches, b), append(s.files, resultFiles(folder)...)
	}
	if s.batches == nil {
		return s, nil
	}
	jobs, err := queue(ctx)
	s.jobs = slices.DeleteFunc(jobs, func(j job) bool { return s.batch(j.batch) == nil })
	return s, err
}

func (s *survey) batch(name string) *batch {
	if i := slices.IndexFunc(s.batches, func(b *batch) bool { return b.name() == name }); i >= 0 {
		return s.batches[i]
	}
	return nil
}

func (s *survey) inUse(file resultFile) bool {
	return slices.ContainsFunc(s.jobs, func(j job) bool { return j.batch == file.batch && j.task == file.task })
}

// holders returns, by point ID, the job in the queue that will compute it.
func (s *survey) holders() map[string]job {
	holders := map[string]job{}
	for _, j := range s.jobs {
		if b := s.batch(j.batch); j.task >= 0 && j.task < len(b.Tasks) {
			for _, i := range b.Tasks[j.task] {
				holders[b.Left[i].ID()] = j
			}
		}
	}
	return holders
}

// HasUncollected reports whether any task has a result file that is not merged yet.
func HasUncollected(db *store.DB) bool {
	return slices.ContainsFunc(batchFolders(rootOf(db)), func(folder string) bool {
		return slices.ContainsFunc(resultFiles(folder), func(file resultFile) bool { return !file.merged })
	})
}

// Collect merges into the database what finished tasks have stored, and returns the number of new rows.
func Collect(ctx context.Context, db *store.DB) (int, error) {
	if !HasUncollected(db) {
		return 0, nil
	}
	s, err := look(ctx, rootOf(db))
	if err != nil {
		return 0, err
	}
	return s.collect(db)
}

func (s *survey) collect(db *store.DB) (added int, failures error) {
	for _, file := range s.files {
		if !file.merged && !s.inUse(file) {
			n, err := db.Merge(file.path)
			if err == nil {
				err = os.WriteFile(file.path+mergedMark, nil, 0o666)
			}
			added, failures = added+n, errors.Join(failures, err)
		}
	}
	return added, failures
}

// tidy frees the space of what is merged, once no job can need it. The logs stay.
func (s *survey) tidy() {
	if len(s.jobs) > 0 || len(batchFolders(s.root)) != len(s.batches) {
		return
	}
	// What cannot be removed only takes space.
	for _, file := range s.files {
		if exists(file.path+mergedMark) && os.Remove(file.path) == nil {
			_ = os.Remove(file.path + mergedMark)
		}
	}
	for _, b := range s.batches {
		_, _ = os.Remove(b.file(snapshotFile)), os.Remove(b.Executable)
	}
}
