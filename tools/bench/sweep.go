package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"time"
)

// benchSweeps times the whole program, each time with a new database.
func benchSweeps(folder string) {
	program := filepath.Join(folder, "csplua")
	must(0, exec.Command("go", "build", "-o", program, "csplua/cmd/csplua").Run())
	run := func(jobs, code string) {
		command := exec.Command(program, "--jobs", jobs, "-e", code)
		command.Dir = must(os.MkdirTemp(folder, "run"))
		must(0, command.Run())
	}
	wallSeconds := func(copies int, jobs, code string) float64 {
		return best(func() float64 {
			started := time.Now()
			var running sync.WaitGroup
			for range copies {
				running.Go(func() { run(jobs, code) })
			}
			running.Wait()
			return time.Since(started).Seconds()
		})
	}
	fmt.Printf("start-up: %.0f ms\n", 1e3*wallSeconds(1, "1", "local x"))
	for _, sweep := range []struct{ name, options string }{
		{"alpha_d", "over = {eps = csp.range(0, 0.15, 0.01)}, fixed = {k = 6}, run = csp.cavity.dynamic_threshold"},
		{"annealing", "samples = 16, fixed = {k = 5, alpha = 9.9, n = 3000, tau = 2000}, run = csp.anneal.run"},
	} {
		code := "csp.sweep{name = 'bench', " + sweep.options + "}"
		alone := wallSeconds(1, "1", code)
		// Two unrelated processes show what the machine's second core is worth.
		fmt.Printf("sweep of %s: %.1f s; two jobs %.2f times faster; two separate processes %.2f times\n",
			sweep.name, alone, alone/wallSeconds(1, "2", code), 2*alone/wallSeconds(2, "1", code))
	}
	fmt.Printf("10^5 trivial points: %.1f s\n",
		wallSeconds(1, "2", "csp.sweep{name = 'bench', over = {x = csp.range(1, 1e5, 1)}, run = function(p) return {y = p.x} end}"))
}
