package anneal

import (
	"math/bits"
	"os"
)

// lanes is what the vector code works on. lanes_amd64.s depends on its layout.
type lanes struct {
	sums      [2][Lanes]int16  // ΔU and ΔF of turning the spin from − to +
	streams   [4][Lanes]uint32 // the state of a xoshiro128++ for each lane
	random    [Lanes]uint32    // its last output
	bias      [Lanes]float32
	violation float32
	// Of each replica, during one call of advance.
	violated, freezing, lowest, accepted [Lanes]int32
}

// changes[0][c] and changes[1][c] are ΔU and ΔF of one constraint when a spin turns from − to +, with c other literals true.
type changes [2][maxTunedK]int8

// vectorUnit is one implementation of the inner loops.
type vectorUnit struct {
	name string
	// gather adds the changes of at most maxGathered constraints to the sums. It may prefetch from next.
	gather func(l *lanes, list []uint32, others int, words []uint64, table *changes, next *uint32)
	// screen draws a random number for each lane. It returns the lanes that may accept, and those that
	// surely do. Go decides the rest, so that the outcome does not depend on how well this guesses.
	screen func(l *lanes, spins uint64) (possible, sure uint64)
	// commit adds the sums of the lanes that flip to their counts, and returns those that then violate nothing.
	commit func(l *lanes, spins, flips uint64) (solved uint64)
	// draw fills the sites, rejected and likely of a plan, and returns the number of likely moves.
	draw func(p *plan, words []int32, moves int) int
}

// maxGathered keeps a sum of changes within a byte.
const maxGathered = 127

var plainUnit = vectorUnit{"plain", gatherPlain, screenPlain, commitPlain, drawPlain}

// fastest is the best unit of this CPU, unless CSPLUA_SIMD names another that it has.
func fastest() vectorUnit {
	units := vectorUnits()
	for _, unit := range units {
		if unit.name == os.Getenv("CSPLUA_SIMD") {
			return unit
		}
	}
	return units[0]
}

// few tracks, in each lane, whether a count has reached one and two.
type few struct{ some, several uint64 }

func (f few) with(word uint64) few { return few{f.some | word, f.several | f.some&word} }
func (f few) none() uint64         { return ^f.some }
func (f few) one() uint64          { return f.some &^ f.several }

// tally is a counter for each lane, with bit j of all of them in word j.
type tally [32]uint64

func (t *tally) add(lanes uint64) {
	for j := 0; lanes != 0; j++ {
		t[j], lanes = t[j]^lanes, t[j]&lanes
	}
}

func (t *tally) of(lane int) (count int) {
	for j, word := range t {
		count |= int(word>>lane&1) << j
	}
	return count
}

// byteSums holds a byte for each lane: lane 8j + i is byte j of word i.
type byteSums [8]uint64

// add counts 2 in the lanes of up, 0 in those of down, and 1 in the others, so that no byte goes negative.
func (s *byteSums) add(up, down uint64) {
	const low, pairs = 0x0101010101010101, 0x5555555555555555
	level := ^(up | down)
	even, odd := level&pairs|up&pairs<<1, level>>1&pairs|up&^pairs
	s[0] += even & (3 * low)
	s[2] += even >> 2 & (3 * low)
	s[4] += even >> 4 & (3 * low)
	s[6] += even >> 6 & (3 * low)
	s[1] += odd & (3 * low)
	s[3] += odd >> 2 & (3 * low)
	s[5] += odd >> 4 & (3 * low)
	s[7] += odd >> 6 & (3 * low)
}

// gatherPlain is bit-sliced. A constraint changes only when the others have at most one true, or at most one false.
func gatherPlain(l *lanes, list []uint32, others int, words []uint64, table *changes, _ *uint32) {
	var rises, falls [2][4]uint64 // all ones where that case of the count raises, or lowers, U or F
	for what := range table {
		for i, trues := range [4]int{0, 1, others - 1, others} {
			change := int64(table[what][trues])
			rises[what][i], falls[what][i] = uint64(-change>>63), uint64(change>>63)
		}
	}
	var sums [2]byteSums
	count := len(list) / others
	for ; len(list) >= others; list = list[others:] {
		var trues, falses few
		for _, entry := range list[:others] {
			trues, falses = trues.with(words[entry]), falses.with(^words[entry])
		}
		a, b, c, d := trues.none(), trues.one(), falses.one(), falses.none()
		for what := range sums {
			up, down := &rises[what], &falls[what]
			sums[what].add(a&up[0]|b&up[1]|c&up[2]|d&up[3], a&down[0]|b&down[1]|c&down[2]|d&down[3])
		}
	}
	for what := range sums {
		for lane := range Lanes {
			l.sums[what][lane] += int16(uint8(sums[what][lane%8]>>(lane&^7))) - int16(count)
		}
	}
}

// screenPlain draws the random numbers, and leaves every lane to be decided.
func screenPlain(l *lanes, _ uint64) (possible, sure uint64) {
	s := &l.streams
	for lane := range Lanes {
		a, b := s[0][lane], s[1][lane]
		c, d := s[2][lane]^a, s[3][lane]^b
		l.random[lane] = bits.RotateLeft32(a+s[3][lane], 7) + a
		s[0][lane], s[1][lane], s[2][lane], s[3][lane] = a^d, b^c, c^b<<9, bits.RotateLeft32(d, 11)
	}
	return 1<<Lanes - 1, 0
}

func commitPlain(l *lanes, spins, flips uint64) (solved uint64) {
	for ; flips != 0; flips &= flips - 1 {
		lane := bits.TrailingZeros64(flips) % Lanes
		direction := 1 - 2*int32(spins>>lane&1)
		l.violated[lane] += direction * int32(l.sums[0][lane])
		l.freezing[lane] += direction * int32(l.sums[1][lane])
		l.lowest[lane] = min(l.lowest[lane], l.violated[lane])
		if l.accepted[lane]++; l.violated[lane] == 0 {
			solved |= 1 << lane
		}
	}
	return solved
}
