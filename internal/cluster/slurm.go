package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var errNoSlurm = errors.New("is not on the PATH; run this on a login node of a Slurm cluster, or split the work with --shard")

// slurm runs one of Slurm's commands, with no shell in between.
func slurm(ctx context.Context, input, program string, args ...string) (string, error) {
	if _, err := exec.LookPath(program); err != nil {
		return "", fmt.Errorf("%s %w", program, errNoSlurm)
	}
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, program, args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &complaint
	// A job that submits must not pass on its own allocation, nor a user's settings hide jobs from squeue.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || (strings.HasPrefix(setting, "SLURM_") && !strings.HasPrefix(setting, "SLURM_CONF") && !strings.HasPrefix(setting, "SLURM_CLUSTERS"))
	})
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(complaint.String()))
	}
	return string(output), nil
}

// job is an entry of Slurm's queue. Its name says what it is, so csplua keeps no record that could go stale.
type job struct {
	id      string // of the whole array, for a task
	batch   string
	task    int // finisherTask for the job that follows a batch's tasks
	running bool
}

const finisherTask = -1

func jobName(batch string, firstTask int) string {
	return fmt.Sprintf("csplua:%s:%d", batch, firstTask)
}

var queueLine = regexp.MustCompile(`(?m)^csplua:([\w-]+):(-?\d+)\|(\d+)\|([^|]*)\|(\w+)$`)

// queue lists csplua's jobs that are waiting or running. Where there is no Slurm, there are none.
func queue(ctx context.Context) (jobs []job, err error) {
	output, err := slurm(ctx, "", "squeue", "--noheader", "--array", "--all", "--format=%j|%F|%K|%T")
	if errors.Is(err, errNoSlurm) {
		return nil, nil
	}
	for _, fields := range queueLine.FindAllStringSubmatch(output, -1) {
		first, _ := strconv.Atoi(fields[2])
		index, _ := strconv.Atoi(fields[4]) // "N/A" outside an array
		jobs = append(jobs, job{id: fields[3], batch: fields[1], task: first + index, running: fields[5] != "PENDING"})
	}
	return jobs, err
}

var arrayLimit = regexp.MustCompile(`(?:MaxArraySize\s*|max_array_tasks)=\s*(\d+)`)

// maxArraySize asks the cluster, and otherwise takes Slurm's default.
func maxArraySize(ctx context.Context) int {
	config, _ := slurm(ctx, "", "scontrol", "show", "config")
	var limits []int
	for _, match := range arrayLimit.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		limits = append(limits, max(limit, 1))
	}
	if limits == nil {
		return 1001
	}
	return slices.Min(limits)
}

// shellWords quotes words so that a POSIX shell passes them on unchanged.
func shellWords(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}

// directives returns the #SBATCH lines at the top of a script.
func directives(source string) (lines string) {
	for line := range strings.Lines(source) {
		if strings.HasPrefix(line, "#SBATCH") {
			lines += line
		} else if strings.TrimSpace(line) != "" && line[0] != '#' {
			break
		}
	}
	return lines
}
