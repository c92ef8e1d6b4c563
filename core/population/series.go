package population

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Estimate is a mean with its standard error.
type Estimate struct{ Value, Err float64 }

// average returns the mean of a stationary series whose slowest mode decays by
// rho at each step. Knowing rho makes the error reliable even for a series of a
// few correlation times, where summing measured autocorrelations falls short.
//
// The series is taken as fast noise plus that mode. The variances of both come
// from the variogram ⟨(x[t+l] − x[t])²⟩/2, in which the unknown mean cancels.
// Fewer than four values have an infinite error.
func average(series []float64, rho float64) Estimate {
	n, mean := len(series), stat.Mean(series, nil)
	if n < 4 {
		return Estimate{mean, math.Inf(1)}
	}
	// Blocks hide what little memory the fast noise has.
	width := max(int(min(1+0.25/(1-rho), float64(n)/24)), 1)
	if n >= 200 && rho < 0.8 {
		width = max(width, 2)
	}
	blocks := make([]float64, n/width)
	for i := range blocks {
		blocks[i] = stat.Mean(series[i*width:(i+1)*width], nil)
	}
	perBlock := min(max(math.Pow(rho, float64(width)), 0.3), 0.995)
	rho = math.Pow(perBlock, 1/float64(width))
	// Blocking also smooths the mode: these are its variance in a block, and its covariance between neighbours.
	within, between := varianceOfMean(rho, width), rho*math.Pow((1-perBlock)/(1-rho)/float64(width), 2)

	var shape, variogram, weights []float64
	for lag := 1; lag <= max(min(len(blocks)/3, int(4/(1-perBlock))), 2); lag++ {
		sum := 0.0
		for t := lag; t < len(blocks); t++ {
			sum += (blocks[t] - blocks[t-lag]) * (blocks[t] - blocks[t-lag])
		}
		shape = append(shape, within-between*math.Pow(perBlock, float64(lag-1)))
		variogram, weights = append(variogram, sum/float64(2*(len(blocks)-lag))), append(weights, 1e4/float64(lag*lag))
	}
	fast, slow := stat.LinearRegression(shape, variogram, weights, false)
	if slow < 0 {
		fast, slow = stat.Mean(variogram, weights), 0
	} else if fast < 0 {
		fast, slow = 0, stat.Mean(variogram, weights)/stat.Mean(shape, weights)
	}
	return Estimate{mean, math.Sqrt(fast/float64(len(blocks)) + slow*varianceOfMean(rho, n))}
}

// varianceOfMean is that of n successive values of a mode of unit variance, which decays by rho at each step.
func varianceOfMean(rho float64, n int) float64 {
	count := float64(n)
	return ((1+rho)/(1-rho) - 2*rho*(1-math.Pow(rho, count))/(count*(1-rho)*(1-rho))) / count
}

// averageBlind is average for a series whose slowest mode is not known. It is read
// from the series: the ratio of successive autocovariances, corrected for its bias.
func averageBlind(series []float64) Estimate {
	n := len(series)
	if n < 8 {
		return average(series, 0)
	}
	mean := stat.Mean(series, nil)
	var near, far float64
	for t := 2; t < n; t++ {
		near += (series[t] - mean) * (series[t-1] - mean)
		far += (series[t] - mean) * (series[t-2] - mean)
	}
	rho := 0.5
	if near > 2*stat.Variance(series, nil)*math.Sqrt(float64(n)) {
		rho = min(max(far/near+4/float64(n), rho), 0.95)
	}
	return average(series, rho)
}

// averageOneMode is average for a quantity that obeys a recursion of its own, and so is a single mode
// with no fast noise. Its decay is the correlation of successive values, corrected for its bias.
func averageOneMode(series []float64) Estimate {
	n := len(series)
	mean, variance := stat.MeanVariance(series, nil)
	if n < 8 || variance == 0 {
		return average(series, 0)
	}
	rho := 0.0
	for t := 1; t < n; t++ {
		rho += (series[t] - mean) * (series[t-1] - mean) / (variance * float64(n-1))
	}
	share := varianceOfMean(min(max(rho+(1+4*rho)/float64(n), 0), 1-1/float64(n)), n)
	return Estimate{mean, math.Sqrt(variance * share / (1 - share))}
}

// steady reports whether the two halves of a series of overlaps agree, within what its fastest fluctuations explain.
func steady(series []float64) bool {
	n := len(series)
	if n < 4 {
		return false
	}
	noise := 0.0
	for t := 2; t < n; t++ {
		noise += math.Abs(series[t]-2*series[t-1]+series[t-2]) / float64(n-2)
	}
	return math.Abs(stat.Mean(series[:n/2], nil)-stat.Mean(series[n/2:], nil)) <= max(5*noise, 1e-6)
}

func pick[T any](samples []T, field func(T) float64) []float64 {
	values := make([]float64, len(samples))
	for i, sample := range samples {
		values[i] = field(sample)
	}
	return values
}
