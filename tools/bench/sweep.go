package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
)

// The scripts that are timed.
const (
	emptyScript = `local x`

	thresholdSweep = `csp.sweep{
		name = "bench",
		over = {eps = csp.range(0, 0.15, 0.01)},
		fixed = {k = 6},
		run = csp.cavity.dynamic_threshold,
	}`

	annealingSweep = `csp.sweep{
		name = "bench",
		samples = 16,
		fixed = {k = 5, alpha = 9.9, n = 3000, tau = 2000},
		run = csp.anneal.run,
	}`

	// luaSweep is a population dynamics in plain loops, long enough to outweigh start-up.
	// The verb is the value of isolate.
	luaSweep = `csp.sweep{
		name = "bench",
		samples = 8,
		isolate = %t,
		run = function()
			local n, h = 2000, {}
			for i = 1, n do h[i] = math.random() end
			for _ = 1, 150 do
				for i = 1, n do
					local sum = 0
					for _ = 1, 3 do sum = sum + 0.5 * math.log(1 + h[math.random(n)]) end
					h[i] = math.tanh(sum)
				end
			end
			return {mean = csp.mean(h)}
		end,
	}`

	trivialSweep = `csp.sweep{
		name = "bench",
		over = {x = csp.range(1, 1e5, 1)},
		run = function(p) return {y = p.x} end,
	}`
)

// program is the path of a csplua that was built for the benchmark.
type program string

func buildProgram(folder string) program {
	path := filepath.Join(folder, "csplua")
	check(exec.Command("go", "build", "-o", path, "csplua/cmd/csplua").Run())
	return program(path)
}

// benchSweeps times the whole program.
func benchSweeps(csplua program) {
	fmt.Printf("start-up: %.0f ms\n", 1e3*csplua.seconds(emptyScript, 1, 1))
	csplua.benchScaling("alpha_d", thresholdSweep)
	csplua.benchScaling("annealing", annealingSweep)
	fmt.Printf("10^5 trivial points: %.1f s\n", csplua.seconds(trivialSweep, 2, 1))
}

// benchIsolation times points that are all Lua.
func benchIsolation(csplua program) {
	csplua.benchScaling("pure Lua", fmt.Sprintf(luaSweep, false))
	csplua.benchScaling("pure Lua, isolated", fmt.Sprintf(luaSweep, true))
}

// benchScaling shows what a second job gains. Two unrelated processes show what the machine's second core is worth.
func (p program) benchScaling(name, script string) {
	alone := p.seconds(script, 1, 1)
	twoJobs := p.seconds(script, 2, 1)
	twoProcesses := p.seconds(script, 1, 2)
	fmt.Printf("sweep of %s: %.1f s; two jobs %.2f times faster; two separate processes %.2f times\n",
		name, alone, alone/twoJobs, 2*alone/twoProcesses)
}

// seconds is the wall time of some processes that all run the script at once.
func (p program) seconds(script string, jobs, processes int) float64 {
	runAll := func() {
		var running sync.WaitGroup
		for range processes {
			running.Go(func() { p.run(script, jobs) })
		}
		running.Wait()
	}
	return best(func() float64 { return wallSeconds(runAll) })
}

// run uses a new folder, and so a new database, from which no point can be reused.
func (p program) run(script string, jobs int) {
	command := exec.Command(string(p), "--jobs", strconv.Itoa(jobs), "-e", script)
	command.Dir = must(os.MkdirTemp(filepath.Dir(string(p)), "run"))
	check(command.Run())
}
