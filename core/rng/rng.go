// Package rng provides the seeded random streams of every stochastic solver.
// The streams are frozen by golden tests, because stored results depend on them.
package rng

import "math/bits"

// Source is Blackman and Vigna's xoshiro256++ generator. Its whole state is the
// array, so a copy is a checkpoint. It satisfies math/rand/v2.Source.
type Source [4]uint64

const golden = 0x9e3779b97f4a7c15

// New returns the stream of a seed.
func New(seed uint64) Source {
	var s Source
	for i := range s {
		seed += golden
		s[i] = mix(seed)
	}
	return s
}

// Derive returns the seed of the substream that the keys name. Work that is
// keyed by what it is, not by when it runs, does not depend on scheduling.
func Derive(seed uint64, keys ...uint64) uint64 {
	for _, key := range keys {
		seed = mix(mix(seed+golden) ^ key)
	}
	return seed
}

// At returns output i of the splitmix64 stream of a seed. Having no state, it suits the tightest loops.
func At(seed uint64, i int) uint64 { return mix(seed + uint64(i)*golden) }

// mix is the finaliser of splitmix64.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 random bits.
func (s *Source) Uint64() uint64 {
	a, b := s[0], s[1]
	c, d := s[2]^a, s[3]^b
	out := bits.RotateLeft64(a+s[3], 23) + a
	*s = Source{a ^ d, b ^ c, c ^ b<<17, bits.RotateLeft64(d, 45)}
	return out
}

// Float64 returns a uniform number in [0, 1).
func (s *Source) Float64() float64 { return float64(int64(s.Uint64()>>11)) * 0x1p-53 }

// Below returns a uniform integer in [0, n), with a bias under n/2⁶⁴.
func (s *Source) Below(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}
