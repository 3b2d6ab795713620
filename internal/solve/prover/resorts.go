package prover

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
	"hyperbarrier.dev/hyperbarrier/internal/solve/cases"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

const (
	// One conjunction may start so many cases again, and so many thorough searches for sums of squares.
	maxCases, maxPrograms = 64, 8
	// The last resorts take up to resortVars variables, and sums of squares up to thoroughVars.
	resortVars, thoroughVars = 16, 6
	// A prover with maxSetbacks is serving a search by trial and error, which cannot afford thorough sums of squares.
	maxSetbacks = 4
	// thoroughSpare is how many even degrees a thorough search may add. One is room for a multiplier.
	thoroughSpare = 1
	// Zeros with longer numbers than maxZeroBits come from a face that was rounded wrongly, or is irrational.
	maxZeroBits = 96
	// maxPairs bounds the pairs of quadratics that are tried.
	maxPairs = 16
)

var (
	errNoCertificate = errors.New("it has no certificate of this kind")
	errTooManyCases  = errors.New("it splits into too many cases")
)

// effort is what the last resorts may still spend on one conjunction.
type effort struct {
	resorts         table
	cases, programs int
}

// isInDoubt reports whether the last resorts might prove what the other strategies cannot. A point that floating
// point has found is beyond doubt, unless it had to lie on a curve.
func (c *conjunction) isInDoubt() bool {
	return c.degree > 1 && c.dimension() <= resortVars && (!c.seemsInhabited || hasCurve(c, fullBudget))
}

// cube lists the rows in the free variables.
func (c *conjunction) cube() []model.Constraint { return c.region.ChangedRows(c.rows) }

// resort proves the rows of a conjunction empty as they read in the free variables.
type resort func(ctx context.Context, c *conjunction, cube []model.Constraint) (*proof.Fact, error)

// changed makes a strategy of a resort. It derives each constraint that the fact uses from those that were given.
func changed(prove resort) func(context.Context, *conjunction, budget) (*proof.Fact, error) {
	return func(ctx context.Context, c *conjunction, _ budget) (*proof.Fact, error) {
		cube := c.cube()
		fact, err := prove(ctx, c, cube)
		if err != nil {
			return nil, err
		}
		var split cases.Split
		for k, i := range c.rows {
			isUsed := slices.ContainsFunc(fact.Constraints, func(used model.Constraint) bool { return used.Key() == cube[k].Key() })
			if !isUsed || cube[k].Key() == c.region.Cube[i].Key() {
				continue
			}
			split.On(cube[k])
			for broken := range cube[k].Set().Not().Constraints() {
				system := c.region.System.With(broken)
				contradiction, err := farkas.ProveEmpty(ctx, system, [][]int{{i}, {len(system.Cube) - 1}})
				if err != nil {
					return nil, err
				}
				split.Close(contradiction)
			}
		}
		split.Close(fact)
		return split.Fact(c.region.Cube), nil
	}
}

// again proves one case from the start.
func (c *conjunction) again(ctx context.Context, cube []model.Constraint, zeros ...poly.Poly) (*proof.Fact, error) {
	if c.effort.cases == 0 {
		return nil, errTooManyCases
	}
	c.effort.cases--
	cube = slices.Clone(cube)
	for _, p := range zeros {
		cube = append(cube, model.NewConstraint(p, model.Zero))
	}
	fact, err := c.prover.proveEmpty(ctx, cube, c.effort)
	if errors.Is(err, ErrInhabited) {
		c.seemsInhabited = true // a point of a case is a point of the whole
	}
	return fact, err
}

func isUnivariate(c *conjunction, _ budget) bool {
	return c.dimension() == 1 && algebra.IsAffordable(c.cube())
}

func byRoots(ctx context.Context, _ *conjunction, cube []model.Constraint) (*proof.Fact, error) {
	if _, solvable := algebra.Solve(cube); solvable {
		return nil, ErrInhabited
	}
	return cases.Line(ctx, cube)
}

func isQuadratic(c model.Constraint) bool { return c.Poly().Degree() == 2 }

func hasQuadratic(c *conjunction, _ budget) bool { return slices.ContainsFunc(c.cube(), isQuadratic) }

// byQuadratics pairs each quadratic with itself, and then with the other constraints of degree 2 at most.
func byQuadratics(ctx context.Context, _ *conjunction, cube []model.Constraint) (*proof.Fact, error) {
	pairs := 0
	for j, b := range cube {
		for _, a := range cube[:j+1] {
			if max(a.Poly().Degree(), b.Poly().Degree()) != 2 || pairs >= maxPairs || ctx.Err() != nil {
				continue
			}
			pairs++
			if fact, found := cases.Quadratics(a, b); found {
				return fact, nil
			}
		}
	}
	return nil, errNoCertificate
}

func boundsSquaresByZero(c model.Constraint) bool { return len(algebra.Vanishing(c)) > 0 }

func hasZeroSquares(c *conjunction, _ budget) bool {
	return slices.ContainsFunc(c.cube(), boundsSquaresByZero)
}

func byZeroSquares(ctx context.Context, c *conjunction, cube []model.Constraint) (*proof.Fact, error) {
	bound := cube[slices.IndexFunc(cube, boundsSquaresByZero)]
	return c.atZeros(ctx, &cases.Split{}, cube, bound, algebra.Vanishing(bound))
}

// atZeros finishes a split in which a constraint bounds a sum of squares by 0.
func (c *conjunction) atZeros(ctx context.Context, split *cases.Split, cube []model.Constraint, bound model.Constraint, squares []algebra.Square) (*proof.Fact, error) {
	var zeros []poly.Poly
	for _, square := range squares {
		if square.Form.Degree() == 0 {
			return nil, errNoCertificate // no case is left, which is for the S-lemma to show
		}
		zeros = append(zeros, square.Form)
	}
	fact, err := c.again(ctx, cube, zeros...)
	if err != nil {
		return nil, err
	}
	split.Zeros(bound, squares)
	split.Close(fact)
	return split.Fact(cube), nil
}

func isCurve(c model.Constraint) bool { return c.IsEquality() && c.Poly().Degree() > 1 }

func hasCurve(c *conjunction, _ budget) bool {
	return slices.ContainsFunc(c.rows, func(i int) bool { return c.region.Rows[i].Equality && c.region.G[i].Degree() > 1 })
}

// byFactors splits the first equality that it can. The cases split the others.
func byFactors(ctx context.Context, c *conjunction, cube []model.Constraint) (*proof.Fact, error) {
	for i, equality := range cube {
		if !isCurve(equality) {
			continue
		}
		factors := algebra.LinearFactors(equality.Poly())
		if len(factors) == 0 {
			continue
		}
		power, cofactor := algebra.DivideOut(equality.Poly(), factors[0])
		var split cases.Split
		split.Factors(equality, factors[0], power, cofactor)
		for _, factor := range []poly.Poly{factors[0], cofactor} {
			if factor.Degree() == 0 {
				continue
			}
			fact, err := c.again(ctx, slices.Delete(slices.Clone(cube), i, i+1), factor)
			if err != nil {
				return nil, err
			}
			split.Close(fact)
		}
		return split.Fact(cube), nil
	}
	return nil, errNoCertificate
}

func affordsSquares(c *conjunction, _ budget) bool {
	if c.seemsInhabited || c.effort.programs == 0 || c.dimension() > thoroughVars || isUnivariate(c, fullBudget) {
		return false
	}
	// With terms, a failure is most often for want of a lemma.
	return len(c.prover.termsIn(c.cube())) == 0 && c.prover.setbacks() < maxSetbacks
}

// setbacks counts the conjunctions that were not proved though no point was found in them.
func (p *Prover) setbacks() (count int) {
	for _, cause := range p.failed {
		if !errors.Is(cause, ErrInhabited) {
			count++
		}
	}
	return count
}

// thorough prepares a search for sums of squares, and counts it.
func (c *conjunction) thorough(ctx context.Context, cube []model.Constraint) sos.Thorough {
	c.effort.programs--
	atZeros := func(elsewhere *proof.Fact, squares []algebra.Square) (*proof.Fact, error) {
		bound := model.NewConstraint(algebra.Sum(squares), model.NonPositive)
		if c.seemsInhabited || bound.Poly().Bits() > 2*maxZeroBits {
			return nil, errNoCertificate
		}
		var split cases.Split
		split.On(bound)
		split.Close(elsewhere)
		return c.atZeros(ctx, &split, cube, bound, squares)
	}
	goalLast := c.region.ChangedRows(c.region.Essential(c.rows))
	slices.Reverse(goalLast)
	return sos.Thorough{Cube: goalLast, Scaling: c.prover.Scaling, Spare: thoroughSpare, AtZeros: atZeros}
}

func byBalancedSquares(ctx context.Context, c *conjunction, cube []model.Constraint) (*proof.Fact, error) {
	search := c.thorough(ctx, cube)
	if fact, err := search.Balanced(ctx, 10); err == nil || c.seemsInhabited {
		return fact, err
	}
	return search.Balanced(ctx, 2)
}

func byMultiplier(ctx context.Context, c *conjunction, cube []model.Constraint) (*proof.Fact, error) {
	return c.thorough(ctx, cube).Usual(ctx)
}

func byCentredSquares(ctx context.Context, c *conjunction, cube []model.Constraint) (*proof.Fact, error) {
	near := c.region.Closest(c.rows)
	if len(near) == 0 {
		return nil, errNoCertificate
	}
	return c.thorough(ctx, cube).Centred(ctx, near)
}
