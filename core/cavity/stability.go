package cavity

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"csplua/internal/numeric"
)

// lambda is the paper's stability parameter at the current fixed point: the
// growth per step of small variances attached to the fields. It iterates their
// total at each magnitude, weighted by sech²(x/2), as a law of its own.
func (s *solver) lambda(alpha float64) float64 {
	u, _ := s.constraintStep(s.h, false)
	branching := s.model.Branching(alpha)
	others := branching // the messages that join a given one
	if s.model.Regular {
		others = max(others-1, 0)
	}
	deficit := s.transform(u)
	variance := make(law, len(s.h))
	floats.MulTo(variance, s.h, s.grid.sech2)
	lambda, probe := 0.0, make([]float64, len(s.cells))
	for range 200 {
		total := floats.Sum(variance)
		if !(total > 1e-300) {
			return 0
		}
		floats.Scale(1/total, variance)
		s.fillCells(probe, variance)
		sent, gain := s.constraintVariance(probe)
		if !(gain > 0) {
			return 0
		}
		variance = s.variableVariance(sent, deficit, others)
		previous := lambda
		if lambda = branching * gain * floats.Sum(variance); math.Abs(lambda-previous) < 5e-6 {
			break
		}
	}
	return lambda
}

// constraintVariance passes the variance of one input, whose magnitudes are in
// probe, through a constraint. It returns the new law and its total.
func (s *solver) constraintVariance(probe []float64) (sent law, gain float64) {
	clear(s.bins)
	inputs := s.model.K() - 1
	patterns, norm := numeric.SignStrata(inputs-1), 0.0
	s.eachBatch(probe, func(wrong *[MaxK]row, count int) {
		var plus, minus [2 * lanes]float64
		for minority, multiplicity := range patterns {
			z, filled := s.sumOutMinority(wrong, 1, minority), 0
			for i := range count {
				coupling := z[0][i]*z[2][i] - z[1][i]*z[1][i]
				up, down := 1-wrong[0][i], wrong[0][i]
				for range 2 {
					a, b := up*z[0][i]+down*z[1][i], up*z[1][i]+down*z[2][i]
					norm += multiplicity * (a + b)
					if a*b > 1e-200 {
						// The squared slope of û, times the ratio of the two sech².
						factor := up * down * coupling * coupling / (a * b * (a + b) * (a + b))
						plus[filled], minus[filled] = factor*a, factor*b
						filled++
					}
					up, down = down, up
				}
			}
			s.deposit(plus[:filled], minus[:filled], multiplicity)
		}
	})
	sent, total := s.collectBins()
	return sent, float64(inputs) * total / norm
}

// variableVariance adds the other messages to the one that carries the variance.
func (s *solver) variableVariance(sent law, deficit []float64, others float64) law {
	g := s.grid
	clear(s.signal)
	for j := range g.nodes {
		half := sent[j] / (4 * g.tilt[j])
		s.signal[j] += half
		s.signal[(len(s.signal)-j)%len(s.signal)] += half
	}
	s.fft.Coefficients(s.modes, s.signal)
	for i, d := range deficit {
		s.modes[i] = complex(real(s.modes[i])*s.compound(d, others), 0)
	}
	s.fft.Sequence(s.signal, s.modes)
	variance := make(law, len(sent))
	for j := range g.nodes {
		variance[j] = max(s.signal[j], 0) * 4 * g.tilt[j] / float64(len(s.signal))
	}
	variance[0] /= 2
	return variance
}
