package cluster

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/google/uuid"

	"csplua/bindings"
	"csplua/core/store"
)

// Submit queues the script's missing points, and reports whether any job is then
// at work on it. If no point is missing, it runs the script to its end here.
func Submit(ctx context.Context, db *store.DB, p Plan, jobs int, dryRun bool) (queued bool, err error) {
	root := rootOf(db)
	if !dryRun {
		release, err := lock(ctx, root)
		if err != nil {
			return false, err
		}
		defer release()
	}
	s, err := look(ctx, root)
	if err != nil {
		return false, err
	}
	if !dryRun {
		if _, err := s.collect(db); err != nil {
			fmt.Fprintln(os.Stderr, "warning:", err)
		}
	}
	// Opening the file a second time would drop this process's locks on it.
	if err := db.Close(); err != nil {
		return false, err
	}
	w, err := newWorkspace(ctx, db.Path(), slices.DeleteFunc(slices.Clone(s.files), func(f resultFile) bool { return exists(f.path+mergedMark) || s.inUse(f) }))
	if err != nil {
		return false, err
	}
	defer w.remove()
	p.Submitted = time.Now()
	if i := slices.IndexFunc(s.jobs, func(j job) bool { return s.batch(j.batch).sameStudy(p) }); i >= 0 {
		p.Submitted = s.batch(s.jobs[i].batch).Submitted // `force` must not start over while its points are coming in
	}
	r, err := w.rehearse(ctx, p, jobs)
	switch {
	case err != nil:
		return false, err
	case len(r.Left) == 0 && (dryRun || len(s.finishersOf(p)) > 0):
		fmt.Println("No point is missing.")
		return !dryRun, r.failure
	case len(r.Left) == 0:
		return false, r.publish(db)
	}
	p.Modules = freeze(p.Run.Script, r.session.LoadedFiles())
	return !dryRun, s.launch(ctx, p, r, dryRun)
}

// lock keeps two commands from submitting the same points. Where the file system has no locks, it goes without.
func lock(ctx context.Context, root string) (release func(), err error) {
	if err := os.MkdirAll(root, 0o777); err != nil {
		return nil, err
	}
	file := flock.New(filepath.Join(root, "lock"))
	_, _ = file.TryLockContext(ctx, 100*time.Millisecond)
	return func() { file.Close() }, ctx.Err()
}

func (s *survey) finishersOf(p Plan) []job {
	return slices.DeleteFunc(slices.Clone(s.jobs), func(j job) bool { return j.task != finisherTask || !s.batch(j.batch).sameStudy(p) })
}

// Unless told otherwise, a sweep makes at most maxTasks tasks, and none is shorter than shortestTask where that can be known.
const (
	maxTasks     = 100
	shortestTask = 60.0 // seconds
)

// deal groups points into tasks. They are dealt in turn, since neighbours tend to cost the same.
func deal(db *store.DB, left []bindings.Pending, wanted []int, group int) (tasks [][]int, err error) {
	bySweep := map[int][]int{}
	for _, i := range wanted {
		bySweep[left[i].Call] = append(bySweep[left[i].Call], i)
	}
	for _, call := range slices.Sorted(maps.Keys(bySweep)) {
		points, size := bySweep[call], group
		if size == 0 {
			longest, err := db.LongestPoint(left[points[0]].Sweep)
			if size = (len(points) + maxTasks - 1) / maxTasks; err != nil {
				return nil, err
			} else if longest > 0 {
				size = max(size, int(min(shortestTask/longest, 1e7)))
			}
		}
		dealt := make([][]int, (len(points)+size-1)/size)
		for j, i := range points {
			dealt[j%len(dealt)] = append(dealt[j%len(dealt)], i)
		}
		tasks = append(tasks, dealt...)
	}
	return tasks, nil
}

// launch submits the points of a pass that no job holds yet, and a finisher after all of them.
func (s *survey) launch(ctx context.Context, p Plan, r *pass, dryRun bool) (err error) {
	b := &batch{Plan: p, Left: r.Left, Reused: r.Reused}
	b.folder = filepath.Join(s.root, time.Now().UTC().Format("20060102-150405")+fmt.Sprintf("%03d-%.6s", time.Now().Nanosecond()/1e6, uuid.NewString()))
	holders, awaited := s.holders(), map[string]bool{}
	var wanted []int
	for i, point := range r.Left {
		if holder, held := holders[point.ID()]; held {
			awaited[holder.id] = true
		} else {
			wanted = append(wanted, i)
		}
	}
	if b.Tasks, err = deal(r.DB, r.Left, wanted, p.Group); err != nil {
		return err
	}
	older := slices.DeleteFunc(s.finishersOf(p), func(j job) bool { return j.running })
	summary := fmt.Sprintf("%d points in %d tasks; %d are queued already", len(wanted), len(b.Tasks), len(r.Left)-len(wanted))
	if dryRun {
		fmt.Println("Would submit", summary+".")
		for _, options := range b.arrays(maxArraySize(ctx)) {
			fmt.Println("sbatch", shellWords(options.flags...))
		}
		return nil
	}
	if len(wanted) == 0 && len(older) > 0 && s.batch(older[0].batch).Run.Source == p.Run.Source {
		fmt.Printf("Nothing to submit: all %d missing points are queued already.\n", len(r.Left))
		return nil
	}
	if err := b.send(ctx, r.DB, slices.Sorted(maps.Keys(awaited))); err != nil {
		return fmt.Errorf("nothing was queued: %w", err)
	}
	for _, j := range older { // the new finisher stands in for them
		if _, err := slurm(ctx, "", "scancel", j.id); err != nil {
			fmt.Fprintln(os.Stderr, "warning:", err)
		}
	}
	fmt.Printf("Submitted %s. `csplua status` follows them; the logs are in %s.\n", summary, b.folder)
	return nil
}

// request is one call of sbatch.
type request struct {
	flags     []string
	firstTask int
	log       string // within the batch's folder, with %a for the index in the array
}

func (b *batch) request(firstTask int, log string, more ...string) request {
	// Slurm adds its own messages to the log, such as why it ended a job. It has no way to spell a backslash.
	output := filepath.Join(strings.ReplaceAll(b.folder, "%", "%%"), log)
	if strings.Contains(output, `\`) {
		output = os.DevNull
	}
	own := []string{"--parsable", "--job-name=" + jobName(b.name(), firstTask), "--output=" + output, "--open-mode=append"}
	return request{slices.Concat(b.Options, own, more), firstTask, log}
}

func (b *batch) script(r request) string {
	log := shellWords(b.folder) + "/" + strings.Replace(r.log, "%a", "${SLURM_ARRAY_TASK_ID}", 1)
	return fmt.Sprintf("#!/bin/sh\n%sexec %s >>%s 2>&1\n", directives(b.Run.Source), shellWords(b.Executable, "job", b.folder, fmt.Sprint("from=", r.firstTask)), log)
}

func (b *batch) arrays(limit int) (requests []request) {
	for first := 0; first < len(b.Tasks); first += limit {
		requests = append(requests, b.request(first, fmt.Sprintf("array_%d_%%a.log", first), fmt.Sprintf("--array=0-%d", min(limit, len(b.Tasks)-first)-1)))
	}
	return requests
}

// logOf finds the log of a task: that of array `first`, index task − first.
func (b *batch) logOf(task int) string {
	for first := task; first >= 0; first-- {
		if path := b.file(fmt.Sprintf("array_%d_%d.log", first, task-first)); exists(path) {
			return path
		}
	}
	return ""
}

// send writes the batch and submits its jobs: all of them or none.
func (b *batch) send(ctx context.Context, db *store.DB, awaited []string) (err error) {
	var sent []string
	defer func() {
		if err != nil && sent != nil {
			_, _ = slurm(context.WithoutCancel(ctx), "", "scancel", sent...) // without their folder they would only fail
		}
		if err != nil {
			os.RemoveAll(b.folder)
		}
	}()
	sbatch := func(r request) error {
		// An interrupt must not come between Slurm's taking a job and our hearing of it.
		answer, err := slurm(context.WithoutCancel(ctx), b.script(r), "sbatch", r.flags...)
		if lines := strings.Fields(answer); err == nil && len(lines) > 0 {
			id, _, _ := strings.Cut(lines[len(lines)-1], ";")
			sent = append(sent, id)
		}
		return cmp.Or(err, ctx.Err())
	}
	if err := os.MkdirAll(b.folder, 0o777); err != nil {
		return err
	}
	if err := cmp.Or(b.keepExecutable(), db.Snapshot(ctx, b.file(snapshotFile)), b.save()); err != nil {
		return err
	}
	for _, array := range b.arrays(maxArraySize(ctx)) {
		if err := sbatch(array); err != nil {
			return err
		}
	}
	return sbatch(b.request(finisherTask, finisherLog, "--dependency=afterany:"+strings.Join(slices.Concat(sent, awaited), ":")))
}

// keepExecutable copies this program, which may be replaced, or be `go run`'s temporary file.
func (b *batch) keepExecutable() error {
	if b.Executable != "" {
		return nil
	}
	own, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(own)
	if err != nil {
		return err
	}
	b.Executable = b.file("csplua")
	return os.WriteFile(b.Executable, program, 0o777)
}
