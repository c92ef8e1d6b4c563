package cavity

import (
	"math"
	"slices"

	"csplua/internal/numeric"
	"csplua/internal/vector"
)

// fillCells cuts the law into as many cells of equal mass as the lattice has
// points. A cell keeps its mean tanh², which makes the map continuous and keeps
// q1. It is stored as the probability that its field points the wrong way, in
// tent order (up and down again), which makes the integrand periodic.
func (s *solver) fillCells(cells []float64, h law) {
	size := len(cells)
	scale := float64(size)
	node, left := 0, h[0]*scale
	wrong := func(tanh2, sech2 float64) float64 { return sech2 / (2 * (1 + math.Sqrt(tanh2))) }
	whole := wrong(s.grid.tanh2[0], s.grid.sech2[0])
	for cell := range size {
		value := whole
		if left >= 1 {
			left--
		} else {
			var tanh2, sech2 float64
			need := 1.0
			for left < need && node < s.grid.nodes {
				tanh2, sech2, need = tanh2+left*s.grid.tanh2[node], sech2+left*s.grid.sech2[node], need-left
				node++
				left = h[node] * scale
			}
			left = max(left-need, 0)
			value = wrong(tanh2+need*s.grid.tanh2[node], sech2+need*s.grid.sech2[node])
			whole = wrong(s.grid.tanh2[node], s.grid.sech2[node])
		}
		if cell%2 == 0 {
			cells[cell/2] = value
		} else {
			cells[size-1-cell/2] = value
		}
	}
}

// Lattice points are evaluated side by side, a row at a time.
const lanes = vector.Lanes

type row = vector.Row

// eachBatch visits the lattice, count ≤ lanes points at a time. The first input
// takes its magnitudes from firstCells, and the others from s.cells.
func (s *solver) eachBatch(firstCells []float64, visit func(wrong *[MaxK]row, count int)) {
	var wrong [MaxK]row
	size, cursor := len(s.cells), slices.Clone(s.shift)
	for done := 0; done < size && !s.stopped(done); done += lanes {
		cells := firstCells
		for d, stride := range s.lattice.generator {
			at := cursor[d]
			for i := range lanes {
				wrong[d][i] = cells[at]
				if at += stride; at >= size {
					at -= size
				}
			}
			cursor[d], cells = at, s.cells
		}
		s.sumOutMajority(&wrong)
		visit(&wrong, min(lanes, size-done))
	}
}

// constraintStep returns the law of û given that of h, and on request ⟨ln z_+⟩.
// The k−1 magnitudes run over the lattice, and their signs over the strata.
func (s *solver) constraintStep(h law, wantLogZ bool) (u law, logZ float64) {
	s.fillCells(s.cells, h)
	clear(s.bins)
	patterns := numeric.SignStrata(s.model.K() - 1)
	s.eachBatch(s.cells, func(wrong *[MaxK]row, count int) {
		for minority, multiplicity := range patterns {
			z := s.sumOutMinority(wrong, 0, minority)
			s.deposit(z[0][:count], z[1][:count], multiplicity)
			for i := 0; wantLogZ && i < count; i++ {
				logZ += multiplicity * (numeric.XLogX(z[0][i]) + numeric.XLogX(z[1][i]))
			}
		}
	})
	u, total := s.collectBins()
	return u, logZ/total + s.logScale
}

// sumOutMajority fills partial[j][p]: the constraint's weight when the inputs
// from j on point to + and are summed out, and p of the other spins are −.
// An input is wrong with probability ≤ 1/2, so blending loses no digits next to a weight of 0.
func (s *solver) sumOutMajority(wrong *[MaxK]row) {
	for j := len(s.weights) - 3; j >= 0; j-- {
		for p := range j + 2 {
			vector.Blend(&s.partial[j][p], &s.partial[j+1][p], &s.partial[j+1][p+1], &wrong[j])
		}
	}
}

// sumOutMinority finishes the sum, but for the first `kept` inputs, with the next
// inputs pointing to −. Row p of the result has p minus spins among those left:
// with none kept, rows 0 and 1 are z_+ and z_−.
func (s *solver) sumOutMinority(wrong *[MaxK]row, kept, minority int) []row {
	from := s.partial[kept+minority]
	for j := kept + minority - 1; j >= kept; j-- {
		for p := range j + 2 {
			vector.Blend(&s.scratch[p], &from[p+1], &from[p], &wrong[j])
		}
		from = s.scratch
	}
	return from
}

// bin gathers the messages between a node and the next: their mass, and their
// excess of tanh² over the node's, times cosh²(x/2) of the node.
type bin struct{ mass, excess float64 }

func (s *solver) deposit(plus, minus []float64, multiplicity float64) {
	sinh2, nodeBelow, bins := s.grid.sinh2, s.grid.nodeBelow, s.bins
	top := sinh2[len(sinh2)-1]
	for i, a := range plus {
		b := minus[i]
		gap2, product := (a-b)*(a-b), 4*a*b
		if gap2 >= top*product {
			bins[len(bins)-1].mass += multiplicity * (a + b)
			continue
		}
		y := gap2 / product
		node := int(nodeBelow[max(int(math.Float64bits(y)>>binShift)-firstBin, 0)])
		if node < len(sinh2)-2 && y >= sinh2[node+1] {
			node++
		}
		node = min(node, len(sinh2)-2)
		bins[node].mass += multiplicity * (a + b)
		bins[node].excess += multiplicity * (gap2 - sinh2[node]*product) / (a + b)
	}
}

// collectBins splits each bin between its two nodes so that its mean tanh² is kept.
func (s *solver) collectBins() (u law, total float64) {
	g := s.grid
	u = make(law, g.nodes+1)
	for j, b := range s.bins {
		total += b.mass
		up := 0.0
		if j < g.nodes-1 {
			up = b.excess * (1 + g.sinh2[j+1]) / (g.sinh2[j+1] - g.sinh2[j])
			u[j+1] += up
		}
		u[j] += b.mass - up
	}
	for j := range u {
		u[j] /= total
	}
	return u, total
}
