package anneal

import (
	"context"
	"unsafe"

	"csplua/core/graph"
	"csplua/internal/system"
)

// The tuned kernels keep a count in four bits and a variable's sums in 15.
const (
	maxTunedK      = 16
	maxTunedDegree = 16000
)

// neighbours lists, for each variable, the k−1 other literals of each of its
// constraints: first those in which it is plain, then those in which it is negated.
// A move then reads one stretch of memory, and constraints need no state.
type neighbours struct {
	others    int
	starts    []int32 // indexed by the variable's own literal, in constraints
	entries   []uint32
	maxDegree int
}

// findNeighbours returns nil where the tuned kernels do not apply, or if ctx ends.
// Entries are literals shifted right, so a shift of 1 leaves the variables.
func findNeighbours(ctx context.Context, g *graph.Graph, m graph.Measure, shift int) *neighbours {
	k := g.K()
	if k < 2 || k > maxTunedK || m.Weights != nil || m.Eps == 1 {
		return nil
	}
	near := &neighbours{others: k - 1, starts: system.Scattered[int32](2*g.N() + 1)}
	for i, l := range g.Literals() {
		if near.starts[l+1]++; i%(1<<20) == 0 && ctx.Err() != nil {
			return nil
		}
	}
	for i := range g.N() {
		near.maxDegree = max(near.maxDegree, int(near.starts[2*i+1]+near.starts[2*i+2]))
		near.starts[2*i+1] += near.starts[2*i]
		near.starts[2*i+2] += near.starts[2*i+1]
	}
	if near.maxDegree > maxTunedDegree {
		return nil
	}
	near.entries = system.Scattered[uint32](len(g.Literals())*near.others + 1) // one spare, so that every list has an address
	next := system.Scattered[int32](len(near.starts))
	copy(next, near.starts)
	for a := range g.M() {
		if a%4096 == 0 && ctx.Err() != nil {
			return nil
		}
		// The writes land anywhere, so their places are fetched some constraints ahead.
		for _, l := range g.Constraint(min(a+8, g.M()-1)) {
			prefetch(unsafe.Pointer(&next[l]), 1)
		}
		for _, l := range g.Constraint(min(a+4, g.M()-1)) {
			prefetch(unsafe.Pointer(&near.entries[int(next[l])*near.others]), 4*near.others)
		}
		constraint := g.Constraint(a)
		for j, own := range constraint {
			out := near.entries[int(next[own])*near.others:][:near.others]
			next[own]++
			for i := range out {
				out[i] = uint32(constraint[i+int(uint(j-i-1)>>63)]) >> shift // skips j
			}
		}
	}
	return near
}

func (n *neighbours) offset(literal int) int { return int(n.starts[literal]) * n.others }

// of returns the entries for the constraints that hold a literal.
func (n *neighbours) of(literal int) []uint32 {
	return n.entries[n.offset(literal):n.offset(literal+1)]
}

// classify returns 1 for what a constraint is, violated or freezing, and 0 for what it is not.
func classify(kind graph.Kind, trues, size int) (violated, freezing int) {
	if kind.Violates(trues, size) {
		return 1, 0
	} else if kind.Freezes(trues, size) {
		return 0, 1
	}
	return 0, 0
}
