package cluster

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/google/uuid"

	"csplua/bindings"
	"csplua/core/store"
	"csplua/internal/textio"
)

// RunJob is what Slurm runs: a task of the array that starts at firstTask, or the finisher.
func RunJob(ctx context.Context, folder string, firstTask int) error {
	b, err := loadBatch(folder)
	if err != nil {
		return err
	}
	if err := os.Chdir(b.Directory); err != nil {
		return err
	}
	cores, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")) // unset means one
	index, _ := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	task := firstTask
	if firstTask != finisherTask {
		task += index
	}
	// Each attempt has a file of its own, so that even a requeued task never shares one between hosts.
	output, err := store.Open(b.file(resultName(task, uuid.NewString()[:8])))
	if err != nil {
		return err
	}
	output.Shared = true
	if task == finisherTask {
		err = b.finish(ctx, output, max(cores, 1))
	} else {
		err = b.work(ctx, task, output, max(cores, 1))
	}
	return cmp.Or(err, output.Close())
}

func (b *batch) work(ctx context.Context, task int, output *store.DB, cores int) error {
	if task < 0 || task >= len(b.Tasks) {
		return fmt.Errorf("%s has no task %d", b.folder, task)
	}
	earlier := slices.DeleteFunc(resultFiles(b.folder), func(f resultFile) bool { return f.task != task })
	w, err := newWorkspace(ctx, b.file(snapshotFile), earlier)
	if err != nil {
		return err
	}
	defer w.remove()
	own := map[string]bool{}
	for _, i := range b.Tasks[task] {
		own[b.Left[i].ID()] = true
	}
	share := &bindings.Share{Output: output.Record(b.Run), Takes: func(p bindings.Pending) bool {
		defer delete(own, p.ID())
		return own[p.ID()]
	}}
	for _, point := range b.Left {
		share.Open = slices.Compact(append(share.Open, point.Call))
	}
	_, err = w.run(ctx, b.Plan, share, cores, os.Stdout, os.Stderr)
	if err == nil && len(own) > 0 && len(earlier) == 0 {
		err = fmt.Errorf("%d of this task's points did not come up; the script must make the same sweeps each time it runs, whatever the host and the clock", len(own))
	}
	return cmp.Or(err, share.Output.Finish(bindings.Outcome(err)))
}

// finish runs after the tasks. It submits the sweeps that waited for them, or else runs the script to its end.
func (b *batch) finish(ctx context.Context, output *store.DB, cores int) error {
	s, err := look(ctx, filepath.Dir(b.folder))
	if err != nil {
		return err
	}
	w, err := newWorkspace(ctx, b.file(snapshotFile), slices.DeleteFunc(slices.Clone(s.files), s.inUse))
	if err != nil {
		return err
	}
	defer w.remove()
	r, err := w.rehearse(ctx, b.Plan, cores)
	if err != nil {
		return err
	}
	if len(r.Left) == 0 {
		if err := r.publish(output); err != nil {
			return err
		}
		return textio.WriteBytes(b.file(outputFile), []byte(r.stdout.String()))
	}
	if slices.ContainsFunc(r.Left, func(p bindings.Pending) bool { return p.Call <= b.Left[len(b.Left)-1].Call }) {
		return fmt.Errorf("%d points failed or did not finish; `csplua status` says why, and submitting again runs only those", len(r.Left))
	}
	return s.launch(ctx, b.Plan, r, false)
}
