package anneal

import (
	"math"

	"csplua/core/rng"
)

const (
	planned = 256
	// A plan tests moves in whole numbers of this many to a bit, rounded in favour of the move.
	planUnit = 1 << 20
	// The leading bits of float64(x) are a lower bound on 1023 + log₂ x. So with u = x/2³¹,
	// this less those bits is at least −log₂ u, and covers the rounding of the costs too.
	planReach = (1023+31)*planUnit + 2*maxTunedDegree
)

// plan is some moves of one replica that were drawn together, so that the lists
// of those likely to be accepted can be fetched before they are needed.
type plan struct {
	stream                    uint64
	first                     int
	perViolation, perFreezing int64
	sequential                bool

	sites [planned]uint32
	// rejected[i] is a word with which move i is known to fail: the site's own
	// if it looked so, and else the least int32, which is no word.
	rejected [planned]int32
	likely   [planned + 8]uint32 // their sites, with room for a vector's overhang
	lists    [planned][2]int     // where each one's list starts and ends
	count    int                 // of the likely moves
	fetched  int
}

func drawPlain(p *plan, words []int32, moves int) (count int) {
	for i := range min(moves, planned) {
		random := rng.At(p.stream, p.first+i)
		site := uint32(random >> 32 * uint64(len(words)) >> 32)
		if p.sequential {
			site = uint32(p.first + i)
		}
		word := words[site]
		violated, freezing := unpack(word)
		margin := planReach - int64(math.Float64bits(float64(int32(uint32(random)>>1|1)))>>32)
		likely := (int64(violated)*p.perViolation + int64(freezing)*p.perFreezing - margin) >> 63
		p.sites[i], p.rejected[i], p.likely[uint8(count)] = site, word&^int32(likely)|int32(likely)<<31, site
		count -= int(likely)
	}
	return count
}
