package bindings

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"csplua/core/model"
	"csplua/core/value"
)

var (
	epsOption     = number("eps", -unbounded, 1, "the bias: ω_1 = ω_(k−1) = 1 − eps").or(0.0)
	weightsOption = listOf[float64](number("weights", 0, unbounded, "the list ω_0 … ω_k, in place of eps, w0 and beta"))
	alphaOption   = number("alpha", 0, unbounded, "constraints per variable").must()

	temperatureOptions = []param{
		number("w0", 0, unbounded, "the weight ω_0 = ω_k of a violated constraint").or(0.0),
		anyNumber("beta", "the inverse temperature: w0 = exp(−beta)").orInfinite(),
	}
	ensembleOption = choice("ensemble", "Poisson degrees, or all equal to αk", "poisson", "regular").or("poisson")

	convergedResult     = result("converged", "boolean", "false if an iteration did not converge")
	ferromagneticResult = result("ferromagnetic", "boolean", "true if the trivial RS solution is unstable to a magnetisation, so that the result is not physical")
)

func kOption(least, most float64) param { return integer("k", least, most, "spins per constraint") }

// modelOptions are those that name a model, followed by more.
func modelOptions(leastK, mostK float64, more ...param) []param {
	return slices.Concat([]param{kOption(leastK, mostK), epsOption}, temperatureOptions, []param{weightsOption, ensembleOption}, more)
}

func (c *call) w0() (float64, error) {
	if err := errors.Join(c.exclusive("w0", "beta"), c.exclusive("weights", "eps", "w0", "beta")); err != nil || !c.has("beta") {
		return c.number("w0"), err
	}
	return math.Exp(-c.number("beta")), nil
}

func (c *call) model() (m model.Model, err error) {
	w0, err := c.w0()
	switch weights := c.numbers("weights"); {
	case err != nil:
	case c.has("weights") && c.has("k") && len(weights) != c.integer("k")+1:
		err = fmt.Errorf("weights must list the k + 1 = %d numbers ω_0 … ω_k, got %d", c.integer("k")+1, len(weights))
	case c.has("weights"):
		m, err = model.New(weights)
	case c.has("k"):
		m, err = model.Biased(c.integer("k"), c.number("eps"), w0)
	default:
		err = errors.New("the option k is missing: the number of spins per constraint (or give weights)")
	}
	m.Regular = c.text("ensemble") == "regular"
	if err == nil && c.has("alpha") {
		err = m.CheckDensity(c.number("alpha"))
	}
	return m, err
}

// onModel makes a solver out of a function of the call's model.
func onModel(solve func(c *call, m model.Model) (any, error)) func(*call) (any, error) {
	return func(c *call) (any, error) {
		m, err := c.model()
		if err != nil {
			return nil, err
		}
		return solve(c, m)
	}
}

func modelFunctions() []*function {
	largeK := []param{kOption(3, model.MaxK).must()}
	return []*function{{
		name: "csp.model.bounds", version: 1,
		summary: "The thresholds that have closed forms, each an upper bound on α_d. One that does not exist is math.huge.",
		options: modelOptions(2, model.MaxK),
		results: []param{
			result("alpha_ks", "number", "Kesten–Stigum: the trivial 1RSB solution turns unstable"),
			result("alpha_rigidity", "number", "hard fields appear"),
			result("alpha_zero_entropy", "number", "the RS entropy vanishes"),
			result("theta", "number", "the correlation of two spins of a constraint"),
			result("ferromagnetic", "boolean", "true if theta > 0, so that a magnetisation appears before alpha_ks"),
		},
		solve: onModel(func(_ *call, m model.Model) (any, error) {
			return value.Row("alpha_ks", m.KestenStigum(), "alpha_rigidity", m.Rigidity(), "alpha_zero_entropy", m.ZeroEntropy(),
				"theta", m.Theta(), "ferromagnetic", m.Theta() > 0), nil
		}),
		example: "print(csp.model.bounds{k = 6, eps = 0.12}.alpha_ks)",
	}, {
		name: "csp.model.rs", version: 1,
		summary: "The replica-symmetric solution at a density.",
		options: modelOptions(2, model.MaxK, alphaOption),
		results: []param{
			result("free_entropy", "number", "ln Z per variable"),
			result("entropy", "number", "the Shannon entropy per variable"),
			result("lambda", "number", "the stability parameter of the trivial 1RSB solution"),
			result("hard_fraction", "number", "the weight of hard fields in the high-overlap 1RSB solution"),
			ferromagneticResult,
		},
		solve: onModel(func(c *call, m model.Model) (any, error) {
			alpha := c.number("alpha")
			return value.Row("free_entropy", m.FreeEntropy(alpha), "entropy", m.Entropy(alpha), "lambda", m.TrivialLambda(alpha),
				"hard_fraction", m.HardFraction(alpha), "ferromagnetic", m.Ferromagnetic(alpha)), nil
		}),
		example: "print(csp.model.rs{k = 5, alpha = 9, beta = 4}.entropy)",
	}, {
		name: "csp.model.rigidity_constants", version: 1,
		summary: "The fold of q = 1 − exp(−Γ q^(k−1)), which sets the rigidity threshold.",
		options: largeK,
		results: []param{result("q_r", "number", "the fraction of hard fields at the threshold"), result("gamma_r", "number", "Γ there")},
		solve: func(c *call) (any, error) {
			q, gamma := model.RigidityConstants(c.integer("k"))
			return value.Row("q_r", q, "gamma_r", gamma), nil
		},
		example: "print(csp.model.rigidity_constants{k = 3}.gamma_r)",
	}, {
		name: "csp.model.upper_bound", version: 1,
		summary: "The bound on α_opt at zero temperature: the largest min(alpha_rigidity, alpha_zero_entropy) over eps. " +
			"From k = 5 on the two lines cross there; below, it lies at eps = 0.",
		options: largeK,
		results: []param{result("alpha_star", "number", "the bound"), result("eps_star", "number", "where it is reached")},
		solve: func(c *call) (any, error) {
			alpha, eps, err := model.UpperBound(c.integer("k"))
			return value.Row("alpha_star", alpha, "eps_star", eps), err
		},
		example: "print(csp.model.upper_bound{k = 20}.eps_star)",
	}, {
		name: "csp.model.expansions", version: 1,
		summary: "The paper's large-k expansions, without their O(·) terms.",
		options: largeK,
		results: []param{
			result("gamma_r", "number", "ln k + ln ln k"),
			result("alpha_uniform", "number", "2^(k−1) (ln k + ln ln k)/k, for α_r and α_d at eps = 0"),
			result("eps_star", "number", "√(2 ln 2/Γ_r)"),
			result("alpha_star", "number", "2^(k−1) Γ_r (1 + eps_star)/k"),
			result("alpha_star_log", "number", "2^(k−1) (ln k + √(2 ln 2 ln k))/k"),
		},
		solve: func(c *call) (any, error) {
			e := model.Expand(c.integer("k"))
			return value.Row("gamma_r", e.Gamma, "alpha_uniform", e.AlphaUniform, "eps_star", e.EpsStar,
				"alpha_star", e.AlphaStar, "alpha_star_log", e.AlphaStarLog), nil
		},
		example: "print(csp.model.expansions{k = 100}.eps_star)",
	}}
}
