package vector

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAssemblyEqualsItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var in [4]Row
	for i := range 4 * Lanes {
		in[i%4][i/4] = random.NormFloat64()
	}
	var got, want [3]Row
	Blend(&got[0], &in[0], &in[1], &in[2])
	blendPlain(&want[0], &in[0], &in[1], &in[2])
	Mix(&got[1], &in[0], &in[1], &in[2], &in[3])
	mixPlain(&want[1], &in[0], &in[1], &in[2], &in[3])
	got[2], want[2] = in[3], in[3]
	AddGap(&got[2], &in[0], &in[1], &in[2])
	addGapPlain(&want[2], &in[0], &in[1], &in[2])
	if got != want || want[1][0] != float64(in[0][0]*in[2][0])+float64(in[1][0]*in[3][0]) {
		t.Error("the rows differ")
	}
	var sums, plainSums, run [Block]Pair
	var rounds [Block]uint8
	for i := range run {
		run[i], rounds[i] = Pair{random.Float32(), float32(math.Inf(1))}, uint8(random.IntN(256))
	}
	for round := -1; round < 256; round += 37 {
		AddRound(&sums, &run, &rounds, round+1)
		addRoundPlain(&plainSums, &run, &rounds, round+1)
	}
	if sums != plainSums {
		t.Error("the sums differ")
	}
}
