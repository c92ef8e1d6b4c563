package cavity

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/dsp/fourier"

	"csplua/internal/numeric"
)

// cutoff is the largest soft log-likelihood ratio; a field beyond it counts as hard.
const cutoff = 32

// law holds the masses of |x| on the nodes of a grid, and last the hard atom.
// The sign needs no storage: it is + with probability 1/(1+e^−|x|).
type law []float64

// grid holds the read-only tables of one node spacing.
type grid struct {
	step    float64
	nodes   int       // soft nodes; index nodes is the hard atom
	tanh2   []float64 // tanh²(x/2)
	sech2   []float64 // 1 − tanh², kept apart for its digits at large x
	sinh2   []float64 // their ratio, on which values are binned
	tilt    []float64 // 1/(2 cosh(x/2)): from a mass of |x| to e^(−x/2) Q_+(x)
	entropy []float64
	// doubtModes are the Fourier modes of sech(x/2), whose product with a
	// tilted law is 1 − q1. They decay as e^(−πω), so few are kept.
	doubtModes []float64
	// nodeBelow maps the leading bits of a sinh² to a node at most one too low.
	nodeBelow []int16
}

const (
	binShift = 52 - 7 // 128 bins per octave: finer than any node spacing in use
	firstBin = (1023 - 20) << 7
)

var grids sync.Map // nodes per unit → func() *grid

func gridFor(perUnit int) *grid {
	build, _ := grids.LoadOrStore(perUnit, sync.OnceValue(func() *grid { return buildGrid(perUnit) }))
	return build.(func() *grid)()
}

func buildGrid(perUnit int) *grid {
	g := &grid{step: 1 / float64(perUnit), nodes: cutoff*perUnit + 1}
	sech := make([]float64, g.period())
	for j := range sech {
		sech[j] = 1 / math.Cosh(float64(min(j, len(sech)-j))*g.step/2)
	}
	for j := range g.nodes {
		x := float64(j) * g.step
		sinh, cosh := math.Sinh(x/2), math.Cosh(x/2)
		g.tanh2 = append(g.tanh2, sinh*sinh/(cosh*cosh))
		g.sech2 = append(g.sech2, 1/(cosh*cosh))
		g.sinh2 = append(g.sinh2, sinh*sinh)
		g.tilt = append(g.tilt, 1/(2*cosh))
		g.entropy = append(g.entropy, numeric.FieldEntropy(x))
	}
	g.tanh2, g.sech2, g.entropy = append(g.tanh2, 1), append(g.sech2, 0), append(g.entropy, 0)
	for i, mode := range fourier.NewFFT(len(sech)).Coefficients(nil, sech)[:220] {
		g.doubtModes = append(g.doubtModes, real(mode)*float64(min(i+1, 2))/float64(len(sech)))
	}
	for bin, node := uint64(firstBin), 0; node < g.nodes-1; bin++ {
		for node < g.nodes-1 && g.sinh2[node+1] <= math.Float64frombits(bin<<binShift) {
			node++
		}
		g.nodeBelow = append(g.nodeBelow, int16(node))
	}
	return g
}

// period is the length of the transforms: four cutoffs, so that wrapping around is harmless.
func (g *grid) period() int { return 4 * (g.nodes - 1) }

// revealed is the law in which a fraction of the spins is known and the rest is not.
func (g *grid) revealed(fraction float64) law {
	l := make(law, g.nodes+1)
	l[0], l[g.nodes] = 1-fraction, fraction
	return l
}

// resample moves a law of another grid onto this one, keeping q1.
func (g *grid) resample(from *grid, source law) law {
	l := make(law, g.nodes+1)
	l[g.nodes] = source[from.nodes]
	for i, mass := range source[:from.nodes] {
		j := min(int(float64(i)*from.step/g.step), g.nodes-2)
		up := (g.sech2[j] - from.sech2[i]) / (g.sech2[j] - g.sech2[j+1])
		l[j] += mass * (1 - up)
		l[j+1] += mass * up
	}
	return l
}
