// Package bp is belief propagation on an instance, and the decimation that it guides.
package bp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"csplua/core/graph"
	"csplua/core/rng"
	"csplua/internal/system"
)

// MaxK is the size of the largest constraint.
const MaxK = 1000

// Options steer the iteration.
type Options struct {
	Measure   graph.Measure
	Damping   float64 // the share of the old message that an update keeps, in [0, 1)
	Tolerance float64 // on the change of a message's magnetisation in a sweep
	MaxSweeps int
	// Start gives each variable a magnetisation that acts during the first sweep only; nil for none.
	Start []float64
	// Fixed clamps the spins that are not 0; nil for none.
	Fixed []int8
	Seed  uint64
}

// Result is where the iteration ended. After a contradiction LogZ is −Inf and the lists are nil.
type Result struct {
	LogZ           float64 // Bethe's estimate
	Magnetisations []float64
	// The magnetisations of the messages along each literal, in the order of the graph's Literals.
	ToConstraint, ToVariable []float64
	Converged, Contradiction bool
	Sweeps                   int
	Residual                 float64
}

// belief is a product of messages. Certain ones are counted apart, so that one can be divided out again.
type belief struct {
	field    float64  // the log-likelihood ratio of the uncertain messages
	excluded [2]int32 // messages that rule out + and −
}

func (b *belief) include(message float64, times int32) {
	switch {
	case math.IsInf(message, -1):
		b.excluded[0] += times
	case math.IsInf(message, 1):
		b.excluded[1] += times
	default:
		b.field += float64(times) * message
	}
}

// softLimit bounds uncertain fields, so that rounding cannot make a certainty and then a false contradiction.
const softLimit = 300

// odds returns the probabilities of + and −. Both are 0 in a contradiction.
func (b belief) odds() [2]float64 {
	if b.excluded != [2]int32{} {
		return [2]float64{float64(1 - min(b.excluded[0], 1)), float64(1 - min(b.excluded[1], 1))}
	}
	r := math.Exp(-min(max(b.field, -softLimit), softLimit))
	plus := 1 / (1 + r)
	return [2]float64{plus, r * plus}
}

type solver struct {
	Options
	g          *graph.Graph
	weights    [][]float64
	beliefs    []belief
	messages   []float64 // log-likelihood ratios, to the variables
	shares     []float64 // the same, as probabilities of +
	order      []int32   // of the constraints
	random     rng.Source
	decimating bool

	inputs  [][2]float64 // of one constraint: the probabilities of true and false
	partial [][]float64
	law     []float64
}

func newSolver(g *graph.Graph, o Options) (*solver, error) {
	if err := o.Measure.Check(g.Kind(), g.K()); err != nil {
		return nil, err
	}
	if (o.Start != nil && len(o.Start) != g.N()) || (o.Fixed != nil && len(o.Fixed) != g.N()) {
		return nil, fmt.Errorf("start and fixed must cover the %d variables", g.N())
	}
	if !(o.Damping >= 0 && o.Damping < 1) {
		return nil, fmt.Errorf("damping must be ≥ 0 and < 1, got %g", o.Damping)
	}
	s := &solver{Options: o, g: g, random: rng.New(o.Seed)}
	s.weights = graph.BySize(g, func(size int) []float64 { return o.Measure.Table(g.Kind(), size) })
	largest := max(len(s.weights)-1, 0)
	if largest > MaxK {
		return nil, fmt.Errorf("belief propagation takes constraints of at most %d variables, got %d", MaxK, largest)
	}
	if err := system.CheckMemory("belief propagation", float64(len(g.Literals()))*40+float64(g.N())*64); err != nil {
		return nil, err
	}
	s.beliefs, s.messages, s.order = make([]belief, g.N()), make([]float64, len(g.Literals())), make([]int32, g.M())
	s.shares = slices.Repeat([]float64{0.5}, len(s.messages))
	s.inputs, s.law = make([][2]float64, largest), make([]float64, largest+1)
	for j := range largest + 1 {
		s.partial = append(s.partial, make([]float64, j+1))
	}
	for a := range s.order {
		s.order[a] = int32(a)
	}
	for i, spin := range o.Fixed {
		if spin != 0 {
			s.beliefs[i].include(math.Inf(int(spin)), 1)
		}
	}
	return s, nil
}

// cavity is the belief of a literal's variable without the message of the literal's own constraint.
func (s *solver) cavity(position int) belief {
	b := s.beliefs[s.g.Literals()[position].Variable()]
	b.include(s.messages[position], -1)
	return b
}

// gather loads a constraint's inputs, and returns its weight averaged over them.
// partial[j][p] is that average over the inputs from j on, with p true literals before them.
func (s *solver) gather(a int) float64 {
	constraint := s.g.Constraint(a)
	copy(s.partial[len(constraint)], s.weights[len(constraint)])
	for j := len(constraint) - 1; j >= 0; j-- {
		odds := s.cavity(s.g.Start(a) + j).odds()
		yes, no := odds[constraint[j]&1], odds[constraint[j]&1^1]
		s.inputs[j] = [2]float64{yes, no}
		later := s.partial[j+1]
		for p := range s.partial[j] {
			s.partial[j][p] = no*later[p] + yes*later[p+1]
		}
	}
	return s.partial[0][0]
}

// update renews the messages of a constraint in O(k²), and returns their largest change.
func (s *solver) update(a int) (change float64, possible bool) {
	s.gather(a)
	s.law[0] = 1 // of the number of true literals before j
	for j, l := range s.g.Constraint(a) {
		var z [2]float64 // for the spin + and −
		for p, mass := range s.law[:j+1] {
			z[l&1] += mass * s.partial[j+1][p+1]
			z[l&1^1] += mass * s.partial[j+1][p]
		}
		// An uncertain message to a variable that is set changes nothing that decimation looks at.
		if idle := s.decimating && s.inputs[j][0]*s.inputs[j][1] == 0 && z[0] > 0 && z[1] > 0; !idle {
			moved, possible := s.send(s.g.Start(a)+j, z)
			if change = max(change, moved); !possible {
				return 0, false
			}
		}
		s.law[j+1] = 0
		for p := j + 1; p > 0; p-- {
			s.law[p] = s.law[p]*s.inputs[j][1] + s.law[p-1]*s.inputs[j][0]
		}
		s.law[0] *= s.inputs[j][1]
	}
	return change, true
}

// send replaces a message, given the constraint's weights for the spins + and −, and returns how far it moved.
func (s *solver) send(position int, z [2]float64) (change float64, possible bool) {
	total := z[0] + z[1]
	if total == 0 {
		return 0, false
	}
	before, message := s.shares[position], math.Inf(1)
	z = [2]float64{z[0] / total, z[1] / total}
	change = 2 * math.Abs(z[0]-before)
	if z[0] == 0 {
		message = -message
	} else if z[1] > 0 { // a certainty is not damped, or it would never arrive
		z = [2]float64{z[0]*(1-s.Damping) + before*s.Damping, z[1]*(1-s.Damping) + (1-before)*s.Damping}
		message = min(max(math.Log(z[0]/z[1]), -softLimit), softLimit)
	}
	b := &s.beliefs[s.g.Literals()[position].Variable()]
	b.include(s.messages[position], -1)
	b.include(message, 1)
	s.messages[position], s.shares[position] = message, z[0]
	return change, b.excluded[0] == 0 || b.excluded[1] == 0
}

// iterate sweeps the constraints in random order, which unlike a parallel update does not oscillate.
func (s *solver) iterate(ctx context.Context, most int) (r Result) {
	for r.Sweeps < most && !r.Converged && !r.Contradiction && ctx.Err() == nil {
		r.Sweeps, r.Residual = r.Sweeps+1, 0
		for i := 0; i < len(s.order) && !r.Contradiction && (i%256 > 0 || ctx.Err() == nil); i++ {
			j := i + s.random.Below(len(s.order)-i)
			s.order[i], s.order[j] = s.order[j], s.order[i]
			change, possible := s.update(int(s.order[i]))
			r.Residual, r.Contradiction = max(r.Residual, change), !possible
		}
		r.Converged = r.Residual <= s.Tolerance && !r.Contradiction
	}
	return r
}

// prime makes one sweep under the fields of Start.
func (s *solver) prime(ctx context.Context) {
	push := func(times int32) {
		for i, h := range s.Start {
			s.beliefs[i].include(min(max(2*math.Atanh(h), -30), 30), times)
		}
	}
	push(1)
	s.iterate(ctx, 1)
	push(-1)
}

func magnetisation(b belief) float64 { return b.odds()[0] - b.odds()[1] }

// Run iterates to a fixed point. It is exact on a tree.
func Run(ctx context.Context, g *graph.Graph, o Options) (Result, error) {
	s, err := newSolver(g, o)
	if err != nil {
		return Result{}, err
	}
	if o.Start != nil {
		s.prime(ctx)
	}
	r := s.iterate(ctx, o.MaxSweeps)
	if r.LogZ = math.Inf(-1); !r.Contradiction && ctx.Err() == nil {
		r.LogZ = s.bethe(ctx)
	}
	if r.Contradiction = math.IsInf(r.LogZ, -1) || math.IsNaN(r.LogZ); r.Contradiction {
		return Result{LogZ: math.Inf(-1), Contradiction: true, Sweeps: r.Sweeps}, ctx.Err()
	}
	for _, b := range s.beliefs {
		r.Magnetisations = append(r.Magnetisations, magnetisation(b))
	}
	r.ToConstraint, r.ToVariable = make([]float64, len(s.messages)), slices.Clone(s.messages)
	for position := 0; position < len(s.messages) && (position%4096 > 0 || ctx.Err() == nil); position++ {
		r.ToConstraint[position], r.ToVariable[position] = magnetisation(s.cavity(position)), math.Tanh(s.messages[position]/2)
	}
	return r, ctx.Err()
}

// bethe is Σ ln Z_variable + Σ ln Z_constraint − Σ ln Z_edge. With each variable at
// its likelier spin, the messages to it cancel between the first and last sums.
func (s *solver) bethe(ctx context.Context) (logZ float64) {
	likelier := make([]uint8, len(s.beliefs))
	for i, b := range s.beliefs {
		if magnetisation(b) < 0 {
			likelier[i] = 1
		}
		logZ -= math.Log(b.odds()[likelier[i]])
	}
	for a := 0; a < s.g.M() && (a%256 > 0 || ctx.Err() == nil); a++ {
		logZ += math.Log(s.gather(a))
		for j, l := range s.g.Constraint(a) {
			side := likelier[l.Variable()]
			logZ += math.Log(s.beliefs[l.Variable()].odds()[side] / s.inputs[j][side^uint8(l&1)])
		}
	}
	return logZ
}
