package prover

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
)

// budget bounds the work on one conjunction.
type budget struct {
	// productDegree is the highest degree of a product of constraints in a linear program.
	productDegree int
	// spareDegrees is how many even degrees above that of the constraints a dense sum of squares may try.
	spareDegrees int
}

var fullBudget = budget{productDegree: 4, spareDegrees: 3}

type table = strategy.Table[*conjunction, budget, *proof.Fact]

// shortcuts cost less than looking for a point does, so they see each conjunction first, and whole.
var shortcuts = table{
	// Half the cases of a symmetric property, such as a bound on abs(x[p] - x[q]), are the other half's mirror images.
	{Name: "fact/mirror", Applies: mayBeMirrored, Run: byMirror},
	// Farkas' lemma on the linear constraints: floating point picks a few, and exact arithmetic weighs them.
	{Name: "fact/linear", Run: byLinearProgram},
}

// strategies see each independent part of a conjunction in which no point was found. Linear programs come before
// sums of squares, since they need no margin.
var strategies = table{
	// Farkas' lemma in exact arithmetic alone, for what floating point cannot tell. It is complete.
	{Name: "fact/exact-linear", Applies: isLinear, Run: byExactProgram},
	// Handelman's products of constraints, up to one degree above theirs: picked in floating point, weighed exactly.
	{Name: "fact/products", Applies: isNonlinear, Run: byProducts},
	// From five variables: a sum of squares over the terms that occur, in differences between traces, with one
	// small Gram block for each clique. If that fails, products of neighbouring variables join the basis.
	{Name: "fact/sparse-sos", Applies: isWideAndNonlinear, Run: bySparseSquares},
	// Putinar's certificate with every monomial, at rising degrees. The program maximises the least eigenvalue of
	// the Gram matrices, and moves to a face of the cone where there is no margin. Their Cholesky factors are
	// rounded, and a diagonally dominant remainder absorbs the error.
	{Name: "fact/dense-sos", Applies: isNonlinear, Run: byDenseSquares},
	// Over many variables, products of a higher degree than the constraints cost more than a sum of squares.
	{Name: "fact/high-products", Applies: postponesProducts, Run: byHighProducts},
}

// lastResorts see each small, nonlinear part of a conjunction on which all the above have failed.
var lastResorts = table{
	// In one variable: the roots are isolated, and Bernstein's form gives a sign between them. It is complete.
	{Name: "fact/univariate", Applies: isUnivariate, Run: changed(byRoots)},
	// A quadratic sum of squares that is at most 0 gives linear equalities, with which the search starts again.
	{Name: "fact/zero-squares", Applies: hasZeroSquares, Run: changed(byZeroSquares)},
	// An equality with a linear factor gives a case for that factor, and one for the rest.
	{Name: "fact/factors", Applies: hasCurve, Run: changed(byFactors)},
	// The S-lemma for one quadratic or two, by completing squares in exact arithmetic. It needs no scale and no margin.
	{Name: "fact/quadratics", Applies: hasQuadratic, Run: changed(byQuadratics)},
	// Every product of a few constraints in one exact linear program, where floating point sees no margin to pick by.
	{Name: "fact/exact-products", Applies: hasFewProducts, Run: byEveryProduct},
	// Sums of squares in variables that are turned, shifted and scaled by the coefficients. From here on, products of
	// nonlinear constraints join in, and an identity may fail at the zeros of a multiplier, which become a further case.
	{Name: "fact/balanced-sos", Applies: affordsSquares, Run: changed(byBalancedSquares)},
	// The same in the usual variables, for a multiplier such as the sum of x^2.
	{Name: "fact/multiplier-sos", Applies: affordsSquares, Run: changed(byMultiplier)},
	// The same about the point at which a constraint all but holds, with that margin as the unit.
	{Name: "fact/centred-sos", Applies: affordsSquares, Run: changed(byCentredSquares)},
}

// Strategies lists the names of the ways to prove a conjunction empty, in the order in which they are tried.
func Strategies() []string {
	return append(slices.Concat(shortcuts, strategies, lastResorts).Names(), connectedStrategies.Names()...)
}
