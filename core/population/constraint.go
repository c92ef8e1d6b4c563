package population

import (
	"math"

	"csplua/core/rng"
	"csplua/internal/vector"
)

// Messages are computed side by side, a row at a time.
const lanes = vector.Lanes

type row = vector.Row

// workspace holds, for each input j, the probabilities of + and −, and what the two passes need.
type workspace struct {
	up, down, variance [MaxK]row
	// partial[j][p] is the constraint's weight with the inputs from j on summed out and p minus spins among the rest.
	partial [MaxK][MaxK + 1]row
	adjoint [MaxK + 1]row
	spread  row
}

// constraintBlock computes a block of messages û, and returns the sum of their ln z_+.
func (p *Population) constraintBlock(out []member, random *rng.Source) (sum totals) {
	w := p.workspaces.Get().(*workspace)
	defer p.workspaces.Put(w)
	n := len(p.weights) - 2
	var inputs [MaxK]*[block]member
	for j := range n {
		inputs[j] = p.state.Fields.run(random)
	}
	var minusSpins [block]uint8
	p.minusLaw.drawBlock(&minusSpins, !p.params.Plain, random)
	for first := 0; first < len(out); first += lanes {
		for i := range lanes {
			// The inputs are exchangeable, so the minus spins may be the first ones.
			minus := int(minusSpins[(first+i)%block])
			for j, input := range inputs[:n] {
				h := input[(first+i)%block]
				right := 1 / (1 + float64(h.Field))
				odds := [2]float64{right, right * float64(h.Field)}
				flip := uint(j-minus) >> 63
				w.up[j][i], w.down[j][i], w.variance[j][i] = odds[flip], odds[flip^1], float64(h.Variance)
			}
		}
		w.sumOut(n)
		w.propagate(n)
		product := 1.0
		for i := range min(lanes, len(out)-first) {
			plus, minus := w.partial[0][0][i], w.partial[0][1][i]
			field := math.Log(plus / minus)
			// The sign is redrawn from the magnitude, so that noise in the mean is not amplified.
			if !p.params.Plain && random.Float64()*(plus+minus) >= plus {
				field = -field
			}
			out[first+i] = member{Field: float32(field), Variance: float32(min(w.spread[i]*p.state.Scale, 1e25))}
			if product *= plus; product < 1e-100 {
				sum[0], product = sum[0]+math.Log(product), 1
			}
		}
		sum[0] += math.Log(product)
	}
	return sum
}

// sumOut leaves z_+ and z_− in partial[0].
func (w *workspace) sumOut(n int) {
	for j := n - 1; j >= 0; j-- {
		for p := range j + 2 {
			vector.Mix(&w.partial[j][p], &w.partial[j+1][p], &w.partial[j+1][p+1], &w.up[j], &w.down[j])
		}
	}
}

// propagate differentiates û = ln z_+ − ln z_− backwards, and leaves Σ (∂û/∂x_j)² ε_j in spread.
func (w *workspace) propagate(n int) {
	for i := range lanes {
		w.adjoint[0][i], w.adjoint[1][i], w.spread[i] = 1/w.partial[0][0][i], 0, 0
		if minus := w.partial[0][1][i]; minus > 1e-300 {
			w.adjoint[1][i] = -1 / minus
		} else {
			w.adjoint[0][i] = 0 // a hard message has no variance
		}
	}
	var zero row
	for j := range n {
		var slope row
		for p := range j + 2 {
			vector.AddGap(&slope, &w.adjoint[p], &w.partial[j+1][p], &w.partial[j+1][p+1])
		}
		up, down, variance := &w.up[j], &w.down[j], &w.variance[j]
		for i := range lanes {
			d := slope[i] * up[i] * down[i]
			w.spread[i] += d * d * variance[i]
		}
		if j < n-1 {
			w.adjoint[j+2] = zero
			for p := j + 2; p > 0; p-- {
				vector.Mix(&w.adjoint[p], &w.adjoint[p], &w.adjoint[p-1], up, down)
			}
			vector.Mix(&w.adjoint[0], &w.adjoint[0], &zero, up, down)
		}
	}
}

// constraintWeights returns z_+ and z_− of one constraint, given each input's probability
// of −, or for the first `flipped` inputs of +. work has the length of weights.
func constraintWeights(weights, down []float64, flipped int, work []float64) (plus, minus float64) {
	copy(work, weights)
	for j, t := range down {
		stay, shift := 1-t, t
		if j < flipped {
			stay, shift = shift, stay
		}
		for p := range len(work) - 1 - j {
			work[p] = work[p]*stay + work[p+1]*shift
		}
	}
	return work[0], work[1]
}
