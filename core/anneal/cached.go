package anneal

import (
	"context"
	"math"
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
	k := &cached{chain: c, params: p, near: near, freezing: freezingCost(p.Measure.Eps), words: system.Scattered[int32](g.N())}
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

const planned = 256

// plan is some moves that were drawn together, so that the lists of those
// likely to be accepted can be fetched before they are needed.
type plan struct {
	sites [planned]uint32
	// rejected[i] is a word with which move i is known to fail: the site's own if it
	// looked so, and else the least int32, which is no word.
	rejected [planned]int32
	likely   [planned]uint32
	lists    [planned][2]int // of the likely moves: where each starts and ends
	count    int             // of the likely moves
	fetched  int
}

// draw plans some moves of a sweep. Its test is Metropolis's in whole numbers, rounded in favour of the move.
func (k *cached) draw(p *plan, stream uint64, first, moves int, violation float64) {
	const unit = 1 << 20
	perViolation, perFreezing := int64(violation*unit), int64(k.freezing*unit)
	words, count, sequential := k.words, 0, k.params.Sequential
	var flags [planned]int8
	for i := range min(moves, planned) {
		random := rng.At(stream, first+i)
		site := uint32(random >> 32 * uint64(len(words)) >> 32)
		if sequential {
			site = uint32(first + i)
		}
		word := words[site]
		violated, freezing := unpack(word)
		// The leading bits of a float are a lower bound on its logarithm, so this is at least −log₂ u.
		margin := (1023+31)*unit + 2*maxTunedDegree - int64(math.Float64bits(float64(int32(uint32(random)>>1|1)))>>32)
		likely := (int64(violated)*perViolation + int64(freezing)*perFreezing - margin) >> 63
		p.sites[i], p.rejected[i], flags[i] = site, word&^int32(likely)|int32(likely)<<31, int8(likely)
	}
	// Apart from the loop above, where a store whose place depends on a load would hold up the later loads.
	for i, site := range p.sites[:moves] {
		p.likely[uint8(count)] = site
		count -= int(flags[i])
	}
	for i, site := range p.likely[:count] {
		p.lists[i] = [2]int{k.near.offset(2 * int(site)), k.near.offset(2*int(site) + 2)}
	}
	p.count, p.fetched = count, 0
}

func (k *cached) fetchNext(p *plan) {
	if p.fetched < p.count {
		list := p.lists[p.fetched]
		prefetch(unsafe.Pointer(&k.near.entries[list[0]]), 4*min(list[1]-list[0], 1024))
		p.fetched++
	}
}

func (k *cached) advance(end int, violation float64) bool {
	var p plan
	words, stream := k.words, k.params.stream(k.Clock.Sweep)
	for k.Clock.Move < end && (k.Violated > 0 || !k.params.Stop) {
		moves := min(planned, end-k.Clock.Move)
		k.draw(&p, stream, k.Clock.Move, moves, violation)
		for range 3 {
			k.fetchNext(&p)
		}
		for i, site := range p.sites[:moves] {
			word := words[site]
			if word == p.rejected[i] {
				continue
			}
			k.fetchNext(&p)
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
