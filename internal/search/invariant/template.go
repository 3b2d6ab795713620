package invariant

import (
	"context"
	"iter"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/relax"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

const (
	// Limits on one sum-of-squares program.
	maxUnknowns, maxConditions = 600, 64
	// sparseCoordinates is the number from which sparse templates are tried before the dense one.
	sparseCoordinates = 6
)

// Contractions are the values of lambda in B(next) <= lambda*B, the likeliest first. The last is 1, under which a fixed
// point of the dynamics leaves no margin for rounding: it serves systems that drift.
var Contractions = []*big.Rat{big.NewRat(19, 20), big.NewRat(1, 2), big.NewRat(4, 5), big.NewRat(199, 200), big.NewRat(1, 1)}

// roundingDigits are the numbers of decimal places that coefficients are rounded to.
var roundingDigits = []int{2, 4, 8}

// Template is several unknown polynomials over one basis.
type Template struct {
	basis []poly.Poly
	count int
}

// Templates lists the forms of count polynomials of a degree, the sparse ones first. Its error says that the
// dense one is left out for its size.
func (s *Search) Templates(coordinates []poly.Poly, degree, count int) (templates []Template, tooLarge error) {
	if degree == 2 && len(coordinates) >= sparseCoordinates {
		areGaps := len(coordinates[0].Vars()) > 1
		templates = sparseTemplates(s.clauses.System, coordinates, areGaps, count)
	}
	dense, tooLarge := NewTemplate(coordinates, degree, count)
	if tooLarge == nil {
		templates = append(templates, dense)
	}
	return templates, tooLarge
}

// NewTemplate returns count polynomials of a degree in the given coordinates.
func NewTemplate(coordinates []poly.Poly, degree, count int) (Template, error) {
	monomials := new(big.Int).Binomial(int64(len(coordinates)+degree), int64(degree))
	if monomials.Cmp(big.NewInt(int64(maxUnknowns/count))) > 0 {
		return Template{}, sos.ErrTooLarge
	}
	// Each coordinate has a placeholder, which is no variable of the system.
	vars := make([]poly.Var, len(coordinates))
	for k := range vars {
		vars[k] = poly.Var(k)
	}
	t := Template{count: count}
	for _, m := range poly.Monomials(vars, degree) {
		t.basis = append(t.basis, poly.FromMonomial(m).Compose(func(v poly.Var) poly.Poly { return coordinates[v] }))
	}
	return t, nil
}

// sparseTemplates lists quadratics for many coordinates: their squares, and then also the products of those
// that the dynamics couple. With centred, they have no linear terms.
func sparseTemplates(system *model.System, coordinates []poly.Poly, centred bool, count int) (templates []Template) {
	basis := []poly.Poly{poly.Int(1)}
	for _, x := range coordinates {
		basis = append(basis, x.Mul(x))
		if !centred {
			basis = append(basis, x)
		}
	}
	templates = append(templates, Template{basis, count})
	drives := func(from, to model.Coordinate) bool {
		return from.Trace == to.Trace && slices.ContainsFunc(system.PlantOf(to.Trace).Dynamics[to.Index].Pieces(), func(piece model.Piece) bool {
			return piece.Value.DegreeIn(system.State(0, from.Index)) > 0
		})
	}
	for i, x := range coordinates {
		for _, y := range coordinates[:i] {
			a, b := system.Coordinate(x.Vars()[0]), system.Coordinate(y.Vars()[0])
			if a.Index == b.Index || drives(a, b) || drives(b, a) {
				basis = append(slices.Clip(basis), x.Mul(y))
			}
		}
	}
	return append(templates, Template{basis, count})
}

// Step is one case of a transition between the polynomials of a template. From is negative if the transition starts outside.
type Step struct {
	Cube     []model.Constraint
	From, To int
	Arrival  func(poly.Var) poly.Var
}

// Steps turns the cases that seem to have a point into steps.
func Steps(ctx context.Context, cases []*numeric.Region, from, to int, arrival func(poly.Var) poly.Var) (steps []Step) {
	for _, r := range cases {
		if !seemsEmpty(r) {
			steps = append(steps, Step{relax.Cube(ctx, r), from, to, arrival})
		}
	}
	return steps
}

// Positive asks that one polynomial be above 0 on a cube.
func (t Template) Positive(index int, cube []model.Constraint) sos.Condition {
	terms := make([]poly.Poly, t.count*len(t.basis))
	copy(terms[index*len(t.basis):], t.basis)
	return sos.Condition{Given: cube, Terms: terms}
}

// Falls asks of each step that the polynomial after it be below lambda times the one before.
func (t Template) Falls(steps []Step, lambda *big.Rat) (conditions []sos.Condition) {
	for _, step := range steps {
		terms := make([]poly.Poly, t.count*len(t.basis))
		for k, b := range t.basis {
			terms[step.To*len(t.basis)+k] = b.Rename(step.Arrival).Neg()
			if step.From >= 0 {
				own := step.From*len(t.basis) + k
				terms[own] = terms[own].Add(b.Scale(lambda))
			}
		}
		conditions = append(conditions, sos.Condition{Given: step.Cube, Terms: terms})
	}
	return conditions
}

// Solve returns coefficients that meet the conditions with a margin.
func (t Template) Solve(ctx context.Context, conditions []sos.Condition, scaling *numeric.Scaling) ([]float64, error) {
	if len(conditions) > maxConditions {
		return nil, sos.ErrTooLarge
	}
	return sos.Synthesise(ctx, len(conditions[0].Terms), conditions, scaling)
}

// Roundings yields the polynomials with their coefficients rounded, the shortest first. Without
// coefficients it yields nothing.
func (t Template) Roundings(coefficients []float64) iter.Seq[[]poly.Poly] {
	return func(yield func([]poly.Poly) bool) {
		if len(coefficients) == 0 {
			return
		}
		largest := math.Max(slices.Max(coefficients), -slices.Min(coefficients))
		for _, digits := range roundingDigits {
			polys := make([]poly.Poly, t.count)
			unit := int64(math.Pow10(digits))
			for i := range polys {
				var sum poly.Sum
				for k, b := range t.basis {
					rounded := math.Round(coefficients[i*len(t.basis)+k] / largest * float64(unit))
					sum.Add(b.Scale(big.NewRat(int64(rounded), unit)))
				}
				polys[i] = sum.Poly()
			}
			if !yield(polys) {
				return
			}
		}
	}
}
