package anneal

import (
	"math"

	"csplua/core/graph"
	"csplua/core/rng"
)

// class is a size of constraint with a number of true literals.
type class struct {
	cost               float64 // −log₂ of its weight, if that is fixed
	annealed           int32   // 1 if its weight is e^−β
	violated, freezing int32
}

// classifier keeps the class of each constraint. A literal that turns true moves it to the next class.
type classifier struct {
	incidence *graph.Incidence
	classes   []class
	classOf   []int32
}

func newClassifier(g *graph.Graph, m graph.Measure, spins []int8) classifier {
	c := classifier{incidence: g.Incidence(), classOf: make([]int32, g.M())}
	m.W0 = 0 // a fixed one acts through the temperature
	first := graph.BySize(g, func(size int) int {
		for trues, weight := range m.Table(g.Kind(), size) {
			violated, freezing := classify(g.Kind(), trues, size)
			next := class{cost: -math.Log2(weight), violated: int32(violated), freezing: int32(freezing)}
			if weight == 0 {
				next.cost, next.annealed = 0, 1
			}
			c.classes = append(c.classes, next)
		}
		return len(c.classes) - size - 1
	})
	for a := range c.classOf {
		c.classOf[a] = int32(first[len(g.Constraint(a))] + g.Trues(a, spins))
	}
	return c
}

// general is the kernel for any weights, sizes and degrees.
type general struct {
	*chain
	classifier
	params Params
}

func newGeneral(g *graph.Graph, p Params, c *chain) *general {
	return &general{c, newClassifier(g, p.Measure, c.Spins), p}
}

func (k *general) advance(end int, violation float64) bool {
	stream := k.params.stream(k.Clock.Sweep)
	for ; k.Clock.Move < end && (k.Violated > 0 || !k.params.Stop); k.Clock.Move++ {
		k.Moves++
		bits := rng.At(stream, k.Clock.Move)
		site := int(bits >> 32 * uint64(len(k.Spins)) >> 32)
		if k.params.Sequential {
			site = k.Clock.Move
		}
		var change class
		spin := k.Spins[site]
		for _, o := range k.incidence.Of(site) {
			now := k.classOf[o.Constraint()]
			before, after := &k.classes[now], &k.classes[int(now)+o.Step(spin)]
			change.cost += after.cost - before.cost
			change.annealed += after.annealed - before.annealed
			change.violated += after.violated - before.violated
			change.freezing += after.freezing - before.freezing
		}
		if accepts(float64(violation*float64(change.annealed))+change.cost, uint32(bits)) {
			for _, o := range k.incidence.Of(site) {
				k.classOf[o.Constraint()] += int32(o.Step(spin))
			}
			k.Spins[site] = -spin
			k.moved(int(change.violated), int(change.freezing))
		}
	}
	return k.Violated == 0 && k.params.Stop
}
