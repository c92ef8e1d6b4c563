package cluster

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"csplua/bindings"
	"csplua/core/store"
)

// The states of a point. An unfinished one was cancelled, killed, or ran out of time.
const (
	Done       = "done"
	Running    = "running"
	Queued     = "queued"
	Failed     = "failed"
	Unfinished = "unfinished"
)

// States lists them in the order to show.
var States = []string{Done, Running, Queued, Failed, Unfinished}

// Report is the state of one submitted command.
type Report struct {
	Command  string
	Sweeps   []string
	Counts   map[string]map[string]int // by sweep and state
	Problems []string                  // a line for each failed or unfinished point
	Active   bool                      // some job is waiting or running
	Output   string                    // the file of what the script printed, once it has run to its end
	Log      string                    // of the finisher, if it has run

	plan Plan
}

// Status collects the finished tasks, and reports on each command that was submitted.
func Status(ctx context.Context, db *store.DB) (reports []Report, err error) {
	if len(batchFolders(rootOf(db))) == 0 {
		return nil, nil
	}
	release, err := lock(ctx, rootOf(db))
	if err != nil {
		return nil, err
	}
	defer release()
	s, err := look(ctx, rootOf(db))
	if err != nil {
		return nil, err
	}
	if _, err := s.collect(db); err != nil {
		fmt.Fprintln(os.Stderr, "warning:", err)
	}
	live, err := s.peek(ctx)
	if err != nil {
		return nil, err
	}
	defer live.remove()
	for i, b := range s.batches {
		if !slices.ContainsFunc(s.batches[i+1:], func(later *batch) bool { return later.sameStudy(b.Plan) }) {
			report, err := s.report(b, db, live.DB)
			if err != nil {
				return nil, err
			}
			reports = append(reports, report)
		}
	}
	s.tidy()
	return reports, nil
}

// peek gathers what running tasks have stored so far. It reads copies, since
// locks may not hold between hosts, and so is fit for counting only.
func (s *survey) peek(ctx context.Context) (*workspace, error) {
	w, err := newWorkspace(ctx, filepath.Join(s.root, "none"), nil)
	for _, file := range s.files {
		if err == nil && s.inUse(file) && !exists(file.path+"-journal") {
			copied := filepath.Join(w.folder, filepath.Base(file.path))
			if data, err := os.ReadFile(file.path); err == nil && os.WriteFile(copied, data, 0o666) == nil {
				_, _ = w.Merge(copied) // a torn copy shows next time
			}
		}
	}
	return w, err
}

func (s *survey) report(b *batch, sources ...*store.DB) (Report, error) {
	r := Report{Command: strings.Join(append([]string{b.Run.Script}, b.Run.Arguments...), " "), Counts: map[string]map[string]int{}, plan: b.Plan}
	r.Sweeps = slices.Sorted(maps.Keys(b.Reused))
	for sweep, count := range b.Reused {
		r.Counts[sweep] = map[string]int{Done: count}
	}
	holders, logs := s.holders(), s.logs()
	stored := map[[2]string]map[string]*store.Point{}
	for _, point := range b.Left {
		recipe := [2]string{point.Sweep, point.Recipe}
		if stored[recipe] == nil {
			stored[recipe] = map[string]*store.Point{}
			for _, db := range sources {
				points, err := db.Points(point.Sweep, point.Recipe)
				if err != nil {
					return r, err
				}
				maps.Copy(stored[recipe], points)
			}
		}
		state, problem := stateOf(point, stored[recipe][point.Key], holders)
		if r.Counts[point.Sweep][state]++; problem != "" {
			r.Problems = append(r.Problems, fmt.Sprintf("%s %s: %s%s", point.Sweep, point.Label, problem, logs(point.ID())))
		}
	}
	r.Active = len(batchFolders(s.root)) > len(s.batches) || slices.ContainsFunc(s.jobs, func(j job) bool { return s.batch(j.batch).sameStudy(b.Plan) })
	if exists(b.file(outputFile)) {
		r.Output = b.file(outputFile)
	}
	if exists(b.file(finisherLog)) {
		r.Log = b.file(finisherLog)
	}
	return r, nil
}

func stateOf(point bindings.Pending, outcome *store.Point, holders map[string]job) (state, problem string) {
	holder, held := holders[point.ID()]
	switch fresh := outcome != nil && !outcome.Time.Equal(point.Stored); {
	case fresh && outcome.Error == "":
		return Done, ""
	case fresh:
		return Failed, outcome.Error
	case held && holder.running:
		return Running, ""
	case held:
		return Queued, ""
	}
	return Unfinished, "its task ended without it"
}

// logs returns what names the latest log of a point, for a message.
func (s *survey) logs() func(id string) string {
	type place struct {
		*batch
		task int
	}
	places := map[string]place{}
	for _, b := range s.batches {
		for task, points := range b.Tasks {
			for _, i := range points {
				places[b.Left[i].ID()] = place{b, task}
			}
		}
	}
	return func(id string) string {
		if p, ok := places[id]; ok && p.logOf(p.task) != "" {
			return " (log: " + p.logOf(p.task) + ")"
		}
		return ""
	}
}

// Wait follows a submitted plan until no job is at work on it, telling progress how far it is.
func Wait(ctx context.Context, db *store.DB, p Plan, progress func(done, total int)) (Report, error) {
	// Polls grow rarer, to spare the controller; and a controller that is briefly away is waited for.
	for pause, failures := 300*time.Millisecond, 0; ; pause = min(pause+pause/10, 30*time.Second) {
		reports, err := Status(ctx, db)
		if i := slices.IndexFunc(reports, func(r Report) bool { return r.plan.sameStudy(p) }); i >= 0 {
			done, total := 0, 0
			for _, counts := range reports[i].Counts {
				for _, count := range counts {
					total += count
				}
				done += counts[Done]
			}
			if progress(done, total); !reports[i].Active {
				return reports[i], nil
			}
			failures = 0
		} else if failures++; err == nil {
			return Report{}, fmt.Errorf("the submission has vanished from %s", rootOf(db))
		} else if failures > 5 {
			return Report{}, err
		}
		select {
		case <-ctx.Done():
			return Report{}, ctx.Err()
		case <-time.After(pause):
		}
	}
}
