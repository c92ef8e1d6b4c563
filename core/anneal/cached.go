package anneal

import (
	"context"
	"unsafe"

	"csplua/core/graph"
	"csplua/core/rng"
	"csplua/internal/system"
)

// cached is the tuned kernel for one replica. Most moves are rejected, so each
// variable keeps the cost of its flip, and only an accepted flip does any work.
type cached struct {
	*chain
	params   Params
	unit     vectorUnit
	plan     plan
	near     *neighbours
	freezing float64
	// words[i] is ΔU·2¹⁷ + ΔF·2 for flipping i, plus 1 if its spin is +.
	words []int32
	// rising[c][t] is the change in a member's word when another member turns
	// true, given c true among all but that one, and the member's own truth t.
	rising, falling [maxTunedK][2]int32
}

func unpack(word int32) (violated, freezing int32) {
	freezing = int32(int16(word >> 1))
	return (word>>1 - freezing) >> 16, freezing
}

func newCached(ctx context.Context, g *graph.Graph, near *neighbours, p Params, c *chain) *cached {
	k := &cached{chain: c, params: p, unit: fastest(), near: near, freezing: freezingCost(p.Measure.Eps), words: system.Scattered[int32](g.N())}
	flip := func(trues, truth int) int32 { // the cost for one member, packed
		violated, freezing := classify(g.Kind(), trues, g.K())
		thenViolated, thenFreezing := classify(g.Kind(), trues+1-2*truth, g.K())
		return int32((thenViolated-violated)<<17 + (thenFreezing-freezing)<<1)
	}
	var costs [maxTunedK + 1][2]int32
	for trues := range g.K() + 1 {
		costs[trues] = [2]int32{flip(trues, 0), flip(trues, 1)}
	}
	for trues := range g.K() {
		for truth := range 2 {
			k.rising[trues][truth] = costs[trues+1][truth] - costs[trues][truth]
			k.falling[trues][truth] = -k.rising[trues][truth]
		}
	}
	for i, spin := range c.Spins {
		k.words[i] = int32(spin+1) / 2
	}
	for a := 0; a < g.M() && (a%4096 > 0 || ctx.Err() == nil); a++ {
		cost := &costs[g.Trues(a, c.Spins)]
		for _, l := range g.Constraint(a) {
			k.words[l.Variable()] += cost[l.Truth(c.Spins)]
		}
	}
	return k
}

// draw plans some moves of a sweep, and finds the lists of the likely ones.
func (k *cached) draw(p *plan, stream uint64, moves int, violation float64) {
	p.stream, p.first, p.sequential = stream, k.Clock.Move, k.params.Sequential
	p.perViolation, p.perFreezing = int64(violation*planUnit), int64(k.freezing*planUnit)
	p.count, p.fetched = k.unit.draw(p, k.words, moves), 0
	for i, site := range p.likely[:p.count] {
		p.lists[i] = [2]int{k.near.offset(2 * int(site)), k.near.offset(2*int(site) + 2)}
	}
}

func (k *cached) fetchNext(p *plan) {
	if p.fetched < p.count {
		list := p.lists[p.fetched]
		prefetch(unsafe.Pointer(&k.near.entries[list[0]]), 4*min(list[1]-list[0], 1024))
		p.fetched++
	}
}

func (k *cached) advance(end int, violation float64) bool {
	p := &k.plan
	words, stream := k.words, k.params.stream(k.Clock.Sweep)
	for k.Clock.Move < end && (k.Violated > 0 || !k.params.Stop) {
		moves := min(planned, end-k.Clock.Move)
		k.draw(p, stream, moves, violation)
		for range 3 {
			k.fetchNext(p)
		}
		for i, site := range p.sites[:moves] {
			word := words[site]
			if word == p.rejected[i] {
				continue
			}
			k.fetchNext(p)
			violated, freezing := unpack(word)
			if accepts(action(violation, k.freezing, int(violated), int(freezing)), uint32(rng.At(stream, k.Clock.Move+i))) {
				if k.flip(int(site)); k.moved(int(violated), int(freezing)) && k.params.Stop {
					moves = i + 1
					break
				}
			}
		}
		k.Clock.Move, k.Moves = k.Clock.Move+moves, k.Moves+int64(moves)
	}
	return k.Violated == 0 && k.params.Stop
}

func (k *cached) flip(site int) {
	word := k.words[site]
	k.words[site], k.Spins[site] = 1-word, -k.Spins[site] // negates the cost and the spin at once
	plain, negated := &k.rising, &k.falling
	if word&1 == 1 {
		plain, negated = negated, plain
	}
	k.tell(k.near.of(2*site), plain)
	if list := k.near.of(2*site + 1); len(list) > 0 {
		k.tell(list, negated)
	}
}

// tell updates the other members of each constraint in a list. The common sizes are unrolled.
func (k *cached) tell(list []uint32, change *[maxTunedK][2]int32) {
	words := unsafe.Pointer(&k.words[0]) // a graph's literals are all in range, and the checks cost a tenth of the run
	member := func(literal uint32) (*int32, uint32) {
		word := (*int32)(unsafe.Add(words, uintptr(literal>>1)*4))
		return word, (uint32(*word) ^ literal) & 1
	}
	switch k.near.others {
	case 3:
		for ; len(list) >= 3; list = list[3:] {
			a, ta := member(list[0])
			b, tb := member(list[1])
			c, tc := member(list[2])
			by := &change[ta+tb+tc]
			*a, *b, *c = *a+by[ta], *b+by[tb], *c+by[tc]
		}
	case 4:
		for ; len(list) >= 4; list = list[4:] {
			a, ta := member(list[0])
			b, tb := member(list[1])
			c, tc := member(list[2])
			d, td := member(list[3])
			by := &change[ta+tb+tc+td]
			*a, *b, *c, *d = *a+by[ta], *b+by[tb], *c+by[tc], *d+by[td]
		}
	case 5:
		for ; len(list) >= 5; list = list[5:] {
			a, ta := member(list[0])
			b, tb := member(list[1])
			c, tc := member(list[2])
			d, td := member(list[3])
			e, te := member(list[4])
			by := &change[ta+tb+tc+td+te]
			*a, *b, *c, *d, *e = *a+by[ta], *b+by[tb], *c+by[tc], *d+by[td], *e+by[te]
		}
	default:
		for others := k.near.others; len(list) >= others; list = list[others:] {
			trues := uint32(0)
			for _, literal := range list[:others] {
				_, truth := member(literal)
				trues += truth
			}
			by := &change[trues%maxTunedK]
			for _, literal := range list[:others] {
				word, truth := member(literal)
				*word += by[truth]
			}
		}
	}
}
