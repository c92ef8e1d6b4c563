// Package population solves the cavity equations by sampling: 1RSB at m = 1 as in
// the paper, 1RSB at any m, survey propagation, and the RS equations. Errors are
// standard errors. Results depend on the seed alone, not on the number of cores.
package population

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"csplua/core/model"
	"csplua/core/rng"
	"csplua/internal/numeric"
	"csplua/internal/system"
)

// Limits of the solvers.
const (
	MaxK     = 20
	MinSize  = 10
	MaxAlpha = 1e7
)

// Params describe a population at m = 1.
type Params struct {
	Model    model.Model
	Alpha    float64
	Size     int
	Revealed float64 // the fraction of members that start as hard fields; the rest start at 0
	Seed     uint64
	Plain    bool // the paper's update, without redrawn signs, stratified spins or pooled variances
}

func check(m model.Model, alpha float64, size int, bytesPerMember float64) error {
	switch {
	case m.K() < 2 || m.K() > MaxK:
		return fmt.Errorf("k must be from 2 to %d for populations, got %d", MaxK, m.K())
	case size < MinSize:
		return fmt.Errorf("size must be at least %d, got %d", MinSize, size)
	case alpha > MaxAlpha:
		return fmt.Errorf("alpha must be at most %g for populations, got %g", MaxAlpha, alpha)
	}
	if err := m.CheckDensity(alpha); err != nil {
		return err
	}
	return system.CheckMemory(fmt.Sprintf("a population of %d", size), float64(size)*bytesPerMember)
}

// Sample is what one step measures.
type Sample struct {
	Alpha, Q1, Complexity float64
	Growth                float64 // of the variances: λ is its geometric mean
	Hard                  float64
}

// state is all that changes, and so the content of a checkpoint.
type state struct {
	// Fields holds e^−x for each log-likelihood ratio x, which is 0 only for a hard field.
	Fields pool
	Scale  float64 // brings the norm of the variances back to 1
	Trace  []Sample
}

// Population is the paper's population dynamics at m = 1. It serves one goroutine at a time.
type Population struct {
	params     Params
	state      state
	weights    []float64
	logScale   float64
	minusLaw   *discrete
	messages   pool
	adder      adder
	workspaces sync.Pool
}

// New returns a population that has made no step.
func New(params Params) (*Population, error) {
	if err := check(params.Model, params.Alpha, params.Size, 32); err != nil {
		return nil, err
	}
	p := &Population{params: params, messages: newPool(params.Size), state: state{Fields: newPool(params.Size), Scale: 1}}
	p.weights, p.logScale = params.Model.Normalised()
	n := params.Model.K() - 1
	law := numeric.Binomials(n)
	for minus := range law {
		law[minus] *= p.weights[minus]
	}
	p.minusLaw = newDiscrete(law)
	p.workspaces.New = func() any {
		w := &workspace{}
		for minus, weight := range p.weights {
			copy(w.partial[n][minus][:], slices.Repeat([]float64{weight}, lanes))
		}
		return w
	}
	random := rng.New(params.Seed)
	for i := range params.Size {
		if random.Float64() >= params.Revealed {
			p.state.Fields[i] = member{Field: 1, Variance: 1}
		}
	}
	p.state.Fields.wrap()
	return p, p.SetAlpha(params.Alpha)
}

// Params returns the parameters, with the current density.
func (p *Population) Params() Params { return p.params }

// Trace returns the samples of all steps so far. The caller must not change it.
func (p *Population) Trace() []Sample { return p.state.Trace }

// SetAlpha changes the density for the next steps.
func (p *Population) SetAlpha(alpha float64) error {
	if err := check(p.params.Model, alpha, p.params.Size, 0); err != nil {
		return err
	}
	p.params.Alpha, p.adder.stages = alpha, planSum(p.params.Model.Branching(alpha), p.params.Model.Regular)
	return nil
}

// Step updates every member once. If ctx ends first, the population is as it was.
func (p *Population) Step(ctx context.Context) (Sample, error) {
	step := uint64(len(p.state.Trace))
	logZ, err := p.messages.fill(ctx, rng.Derive(p.params.Seed, step, 0), p.constraintBlock)
	if err != nil {
		return Sample{}, err
	}
	sum, err := p.adder.add(ctx, rng.Derive(p.params.Seed, step, 1), p.messages, &p.state.Fields, p.finishBlock)
	if err != nil {
		return Sample{}, err
	}
	m, alpha, size := p.params.Model, p.params.Alpha, float64(p.params.Size)
	cavity, joined := sum[sumEntropy]/sum[sumMeasured], sum[sumJoined]/sum[sumMeasured]
	site := cavity
	if m.Regular {
		site = joined
	}
	sample := Sample{
		Alpha: alpha, Q1: sum[sumOverlap] / size, Growth: sum[sumNorm] / size, Hard: sum[sumHard] / size,
		Complexity: m.FreeEntropy(alpha) - (site + alpha*(logZ[0]/size+p.logScale) - alpha*float64(m.K()-1)*(joined-cavity)),
	}
	if p.state.Scale = 1 / sample.Growth; !(sample.Growth > 1e-20) {
		p.state.Scale = 1 // the variances have died out, as they do among hard fields
		for i := range p.state.Fields {
			p.state.Fields[i].Variance = 1
		}
	}
	if !p.params.Plain {
		p.poolVariances()
	}
	p.state.Trace = append(p.state.Trace, sample)
	return sample, nil
}

// poolVariances gives members of nearly equal field their mean variance. The
// variances evolve linearly, so λ is the same; but left alone they would come to
// rest on a few members, which biases λ low.
func (p *Population) poolVariances() {
	const shift = 20 // eight bins for each factor 2 in e^−x
	var sums, counts [1 << (32 - shift)]float64
	for _, m := range p.state.Fields[:p.params.Size] {
		bin := math.Float32bits(m.Field) >> shift
		sums[bin] += float64(m.Variance)
		counts[bin]++
	}
	for bin, count := range counts {
		sums[bin] /= max(count, 1)
	}
	for i, m := range p.state.Fields {
		p.state.Fields[i].Variance = float32(sums[math.Float32bits(m.Field)>>shift])
	}
}

// The totals of the variable step.
const (
	sumOverlap = iota
	sumNorm
	sumHard
	sumMeasured // members whose entropies were measured
	sumEntropy
	sumJoined // entropy with one more message
)

// softLimit keeps e^−x of a soft field within a float32, and apart from the 0 of a hard one.
const softLimit = 80

// finishBlock measures sums of messages, and stores them as e^−x.
func (p *Population) finishBlock(out []member, random *rng.Source) (sum totals) {
	extra := p.messages.run(random)
	for i, m := range out {
		x := float64(m.Field)
		// The entropies cost as much as all the rest, so one member in four is measured.
		if i%4 == 0 {
			sum[sumMeasured]++
			sum[sumEntropy] += numeric.FieldEntropy(x)
			sum[sumJoined] += joinedEntropy(x, float64(extra[i].Field))
		}
		if x > math.MaxFloat32 {
			sum[sumOverlap]++
			sum[sumHard]++
			out[i] = member{}
			continue
		}
		r := math.Exp(-min(max(x, -softLimit), softLimit))
		right := 1 / (1 + r)
		overlap, sech2 := (1-r)*right, 4*r*right*right
		if !p.params.Plain {
			overlap *= overlap // equal on average, and less noisy
		}
		sum[sumOverlap] += overlap
		sum[sumNorm] += sech2 * float64(m.Variance)
		out[i].Field = float32(r)
	}
	return sum
}

// joinedEntropy is the entropy of the field x + u, averaged over the signs that their magnitudes allow.
func joinedEntropy(x, u float64) float64 {
	x, u = math.Abs(x), math.Abs(u)
	if max(x, u) > softLimit {
		return 0
	}
	a, b := math.Exp(-x), math.Exp(-u)
	agree, differ := 1+a*b, a+b
	total := agree + differ
	return (agree*math.Log(agree) + (x+u)*a*b + differ*math.Log(differ) + x*a + u*b) / total
}

// Magnetisations returns tanh(x/2) of every member.
func (p *Population) Magnetisations() []float64 {
	fields := make([]float64, p.params.Size)
	for i := range fields {
		r := float64(p.state.Fields[i].Field)
		fields[i] = (1 - r) / (1 + r)
	}
	return fields
}

// Histogram returns the share of the magnetisations in each of equal bins of [−1, 1].
func (p *Population) Histogram(bins int) []float64 {
	masses := make([]float64, bins)
	for _, h := range p.Magnetisations() {
		masses[min(int((h+1)/2*float64(bins)), bins-1)] += 1 / float64(p.params.Size)
	}
	return masses
}
