// Command bench times the solvers against the plain C baselines, in one run, and prints the ratios.
//
//	go run ./tools/bench [-probsat PATH] [-fms PATH] [-sp PATH] [PART …]
//
// The parts are cavity, problems, population, anneal, coloring, bp, search, sp, array and sweep, whose last case is
// also the part isolate. With none named it runs them all. The flags name other people's programs to race, and a part
// runs without them.
// Ratios within one run carry over to other machines better than times do.
// baseline.go builds and runs the C programs, timing.go has the clocks, and each other file is one part.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"

	"csplua/core/parallel"
)

var oneCore = parallel.WithJobs(context.Background(), 1)

// point is a model at which a solver and its baseline are compared.
type point struct {
	k       int     // variables in a constraint
	alpha   float64 // constraints per variable
	eps, w0 float64 // a freezing constraint weighs 1 − eps, and a violated one w0
}

// The paths of the peers.
var (
	probSATPath = flag.String("probsat", "", "the program probSAT, of Balint and Schöning")
	fmsPath     = flag.String("fms", "", "the program for focused Metropolis search on SAT, of RandCSPBench")
	spPath      = flag.String("sp", "", "the program sp of sp-1.4, by Braunstein, Mézard and Zecchina")
)

func main() {
	flag.Parse()
	folder := must(os.MkdirTemp("", "csplua-bench"))
	defer os.RemoveAll(folder)
	c := compileBaselines(folder)

	var baselineStep float64
	if wanted("cavity") || wanted("problems") || wanted("population") {
		baselineStep = best(c.populationStep)
		fmt.Printf("baseline population, k = 6, 10^6 members: %.2f s a step\n", baselineStep)
	}
	if wanted("cavity") {
		benchCavity(baselineStep)
	}
	if wanted("problems") {
		benchProblems(baselineStep)
	}
	if wanted("population") {
		benchPopulation(baselineStep)
	}
	if wanted("anneal") {
		benchAnneal(c)
	}
	if wanted("coloring") {
		benchColoring(c)
	}
	if wanted("bp") {
		benchPropagation(c)
	}
	if wanted("search") {
		benchSearch(folder, *probSATPath, *fmsPath)
	}
	if wanted("sp") {
		benchSurveys(folder, *spPath)
	}
	if wanted("array") {
		benchArrays(folder)
	}
	if wanted("sweep") {
		benchSweeps(buildProgram(folder))
	}
	if wanted("sweep") || wanted("isolate") {
		benchIsolation(buildProgram(folder))
	}
}

// wanted reports whether the command line asks for a part.
func wanted(part string) bool {
	parts := flag.Args()
	return len(parts) == 0 || slices.Contains(parts, part)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
