package graph

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"csplua/core/rng"
	"csplua/internal/numeric"
)

// MaxRandomK is the size of the largest random constraint.
const MaxRandomK = 64

// Ensemble describes a random instance with M constraints of K distinct variables each.
// NAE and SAT instances get random signs.
type Ensemble struct {
	N, M, K int
	Kind    Kind
	// Regular gives all variables the degree MK/N, or the integers on either side of it.
	Regular bool
	// Plant, if not nil, hides a random assignment, and draws each constraint in proportion to its weight under it.
	Plant *Measure
}

// Check reports whether the ensemble exists and fits in memory.
func (e Ensemble) Check() error {
	if e.K < 1 || e.K > MaxRandomK || e.N < e.K || e.M < 0 {
		return fmt.Errorf("k must be from 1 to %d and at most n, and m ≥ 0; got k = %d, n = %d, m = %d", MaxRandomK, e.K, e.N, e.M)
	}
	if e.Plant != nil {
		if e.Regular {
			return errors.New("a planted instance cannot be regular")
		}
		if err := e.Plant.Check(e.Kind, e.K); err != nil {
			return err
		}
	}
	return CheckSize(float64(e.N), float64(e.M)*float64(e.K))
}

// Random draws an instance.
func Random(ctx context.Context, e Ensemble, seed uint64) (*Graph, error) {
	if err := e.Check(); err != nil {
		return nil, err
	}
	g := &Graph{n: e.N, m: e.M, k: e.K, kind: e.Kind, literals: make([]Literal, e.M*e.K)}
	random := rng.New(seed)
	draw := func(_ int, constraint []Literal) { g.drawDistinct(constraint, &random, nil) }
	var err error
	if e.Plant != nil {
		draw, err = g.planter(*e.Plant, &random)
	} else if e.Regular {
		draw = g.dealer(&random)
	}
	for a := 0; a < g.m && err == nil; a++ {
		if draw(a, g.Constraint(a)); a%4096 == 0 {
			err = ctx.Err()
		}
	}
	if e.Regular && err == nil {
		err = g.untangle(ctx, &random)
	}
	for a := 0; a < g.m && err == nil && e.Kind != Bicoloring && e.Plant == nil; a++ {
		signs := random.Uint64()
		for j := range g.k {
			g.literals[a*g.k+j] |= Literal(signs >> j & 1)
		}
	}
	return g, err
}

// drawDistinct fills a constraint with distinct variables, from a list or else from all.
func (g *Graph) drawDistinct(constraint []Literal, random *rng.Source, among []Literal) {
	for j := 0; j < len(constraint); {
		if among == nil {
			constraint[j] = Literal(random.Below(g.n)) << 1
		} else {
			constraint[j] = among[random.Below(len(among))]
		}
		if !slices.Contains(constraint[:j], constraint[j]) {
			j++
		}
	}
}

// dealer is the configuration model: it deals out a shuffled stock of the variables' slots.
func (g *Graph) dealer(random *rng.Source) func(int, []Literal) {
	for i := range g.literals {
		g.literals[i] = Literal(i%g.n) << 1
	}
	return func(a int, constraint []Literal) {
		for j := range constraint {
			at := a*g.k + j
			other := at + random.Below(len(g.literals)-at)
			constraint[j], g.literals[other] = g.literals[other], constraint[j]
		}
	}
}

// untangle swaps away the variables that were dealt twice to one constraint.
func (g *Graph) untangle(ctx context.Context, random *rng.Source) error {
	for tangled := true; tangled; {
		tangled = false
		for a := range g.m {
			if a%4096 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			constraint := g.Constraint(a)
			for j := range constraint {
				for slices.Contains(constraint[:j], constraint[j]) {
					other := random.Below(len(g.literals))
					if !slices.Contains(constraint, g.literals[other]) {
						tangled = tangled || slices.Contains(g.Constraint(other/g.k), constraint[j])
						constraint[j], g.literals[other] = g.literals[other], constraint[j]
					}
				}
			}
		}
	}
	return nil
}

// planter draws the hidden assignment, and returns what draws a constraint:
// first its number of true literals, and then the literals.
func (g *Graph) planter(m Measure, random *rng.Source) (func(int, []Literal), error) {
	// The assignment is balanced, so that even a small instance has both colours.
	g.Planted = make([]int8, g.n)
	for i := range g.Planted {
		j := random.Below(i + 1)
		g.Planted[i] = g.Planted[j]
		g.Planted[j] = int8(1 - 2*(i%2))
	}
	var byTruth [2][]Literal
	for i, spin := range g.Planted {
		byTruth[(spin+1)/2] = append(byTruth[(spin+1)/2], Literal(i)<<1)
	}
	weights, cumulative, total := m.Table(g.kind, g.k), numeric.Binomials(g.k), 0.0
	for trues := range cumulative {
		share := cumulative[trues] * weights[trues]
		for j := 0; g.kind == Bicoloring && j < g.k; j++ { // variables are drawn without replacement
			if j < trues {
				share *= float64(max(len(byTruth[1])-j, 0)) / float64(g.n)
			} else {
				share *= float64(max(len(byTruth[0])-j+trues, 0)) / float64(g.n)
			}
		}
		total += share
		cumulative[trues] = total
	}
	if total == 0 {
		return nil, errors.New("no constraint of positive weight exists under a balanced assignment")
	}
	return func(_ int, constraint []Literal) {
		trues, _ := slices.BinarySearch(cumulative, (1-random.Float64())*total)
		if g.kind == Bicoloring {
			g.drawDistinct(constraint[:trues], random, byTruth[1])
			g.drawDistinct(constraint[trues:], random, byTruth[0])
		} else {
			g.drawDistinct(constraint, random, nil)
			for j, l := range constraint {
				if (l.Truth(g.Planted) == 1) != (j < trues) {
					constraint[j] ^= 1
				}
			}
		}
		for j := range constraint { // the order must not give the assignment away
			other := random.Below(j + 1)
			constraint[j], constraint[other] = constraint[other], constraint[j]
		}
	}, nil
}
