// Package vector has the innermost loops of the cavity and population solvers.
// They use AVX2 where there is any, and give the same bits as their plain twins
// here, in which the conversions keep a compiler from fusing a product with a sum.
package vector

// Lanes is the length of a Row.
const Lanes = 64

// Row is one quantity for several independent problems.
type Row = [Lanes]float64

// Block is the number of Pairs that are summed at a time.
const Block = 512

// Pair is two numbers that are summed alike.
type Pair struct{ Field, Variance float32 }

func blendPlain(out, a, b, t *Row) {
	for i := range out {
		out[i] = a[i] + float64(t[i]*(b[i]-a[i]))
	}
}

func mixPlain(out, a, b, s, t *Row) {
	for i := range out {
		out[i] = float64(a[i]*s[i]) + float64(b[i]*t[i])
	}
}

func addGapPlain(sum, weight, a, b *Row) {
	for i := range sum {
		sum[i] += float64(weight[i] * (a[i] - b[i]))
	}
}

func addRoundPlain(sum, run *[Block]Pair, rounds *[Block]uint8, round int) {
	for i := range sum {
		if int(rounds[i]) > round {
			sum[i] = Pair{sum[i].Field + run[i].Field, sum[i].Variance + run[i].Variance}
		}
	}
}

// Blend sets out = a + t·(b − a).
func Blend(out, a, b, t *Row) { blend(out, a, b, t) }

// Mix sets out = a·s + b·t.
func Mix(out, a, b, s, t *Row) { mix(out, a, b, s, t) }

// AddGap adds weight·(a − b) to sum.
func AddGap(sum, weight, a, b *Row) { addGap(sum, weight, a, b) }

// AddRound adds run to the sums that take more than so many rounds.
func AddRound(sum, run *[Block]Pair, rounds *[Block]uint8, round int) {
	addRound(sum, run, rounds, round)
}
