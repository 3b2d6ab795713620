package invariant

import (
	"context"
	"math"
	"math/big"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/lyapunov"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

const (
	// maxForms bounds the programs of each step, of which a form takes two.
	maxForms = 64
	// maxJacobians bounds the cases of piecewise dynamics that contribute forms.
	maxJacobians = 3
	// Conserved quadratics are looked for up to so many states and such a degree of the dynamics, since each
	// quadratic monomial is composed with them.
	maxConservingStates, maxConservingDegree = 8, 3
	// A weight is taken for a fraction if the same one is the shortest within both of these distances.
	nearFraction, atFraction = 1e-7, 1e-11
	// weightRounding is how far any other weight may move.
	weightRounding = 1e-4
)

// forms is a list of polynomials with no constant term, none a multiple of another.
type forms []poly.Poly

func (f *forms) add(p poly.Poly) {
	p, _ = p.Sub(poly.Constant(p.Coefficient(poly.One))).Primitive()
	if !p.IsZero() && len(*f) < maxForms && !slices.ContainsFunc(*f, p.Equal) {
		*f = append(*f, p)
	}
}

func (f *forms) relate(clauses *proof.Clauses, p poly.Poly) {
	for _, form := range related(clauses, p) {
		f.add(form)
	}
}

// related lists a form about trace 0 for every trace, and its leading part for the gap between any two.
func related(clauses *proof.Clauses, p poly.Poly) (all []poly.Poly) {
	for a := range clauses.Traces {
		all = append(all, p.Rename(clauses.System.OnTrace(a)))
		for b := range a {
			all = append(all, lyapunov.OfGap(clauses.System, p, b, a))
		}
	}
	return all
}

// directions lists the forms whose least inductive bounds are worth finding.
func (s *Search) directions(ctx context.Context, level effort) forms {
	if s.hasManyStates() {
		return s.simplestDirections()
	}
	var all, queried forms
	for _, query := range s.clauses.Queries {
		for c := range query.Bad.Constraints() {
			if query.At != proof.Outside && s.readsStates(c.Poly().Vars()) && c.Poly().Degree() <= level.degree {
				all.add(c.Poly())
				queried.add(c.Poly())
			}
		}
	}
	for _, v := range s.clauses.System.StateVars(0) {
		all.relate(s.clauses, poly.Variable(v))
	}
	for _, piece := range s.pieces() {
		if piece.Kind() == model.Basic && piece.Degree() == 1 {
			all.add(piece.Constraint().Poly())
		}
	}
	if level.degree > 1 {
		for _, p := range conserved(s.clauses.System) {
			all.relate(s.clauses, p)
		}
	}
	jacobians := s.jacobians(ctx)
	for _, jacobian := range jacobians {
		for _, p := range s.eigenvectors(jacobian) {
			if slices.Equal(s.tracesOf(p.Vars()), []int{0}) {
				all.relate(s.clauses, p)
			}
			all.add(p)
		}
	}
	// What bounds a query's form k steps ahead is that form times the k-th power of the Jacobian.
	for k := 1; k <= level.ahead; k++ {
		for _, jacobian := range jacobians {
			var power mat.Dense
			power.Pow(jacobian, k)
			for _, p := range queried {
				var earlier mat.VecDense
				earlier.MulVec(power.T(), mat.NewVecDense(len(s.states()), s.gradient(s.Scaling.Poly(p), s.Scaling.Origin())))
				all.add(s.combination(earlier.RawVector().Data))
			}
		}
	}
	return all
}

// simplestDirections lists the gaps between traces, and the states that the domain does not mention.
func (s *Search) simplestDirections() (all forms) {
	bounded := s.clauses.System.PlantOf(0).Domain.Vars()
	for _, v := range s.clauses.System.StateVars(0) {
		var own forms
		own.relate(s.clauses, poly.Variable(v))
		all = append(all, slices.DeleteFunc(own, func(p poly.Poly) bool { return p.Len() == 1 && slices.Contains(bounded, v) })...)
	}
	return all
}

func (s *Search) gradient(p numeric.Poly, at numeric.Point) []float64 {
	states := s.states()
	slopes := make([]float64, len(states))
	p.Slopes(at, func(v poly.Var, slope float64) {
		if k := slices.Index(states, v); k >= 0 {
			slopes[k] += slope
		}
	})
	return slopes
}

// jacobians linearises the first few cases of the transitions that stay at their location. Clauses that count the steps
// round a cycle have none, so there any transition past the start will do.
func (s *Search) jacobians(ctx context.Context) (all []*mat.Dense) {
	states := s.states()
	for k, transition := range s.clauses.Transitions {
		isCounted := s.options.Budget.Ahead > 0 && transition.From != proof.Outside && !s.isStart(transition.From)
		if transition.From != transition.To && !isCounted {
			continue
		}
		cases, _ := s.casesOf(ctx, k)
		for _, r := range cases {
			jacobian := mat.NewDense(len(states), len(states), nil)
			for i, v := range states {
				jacobian.SetRow(i, s.gradient(r.Poly(s.Scaling.ScaledVariable(s.clauses.System.Next(v))), s.Scaling.Origin()))
			}
			isKnown := slices.ContainsFunc(all, func(known *mat.Dense) bool { return mat.Equal(known, jacobian) })
			if !isKnown && len(all) < maxJacobians && mat.Norm(jacobian, 1) < numeric.Far {
				all = append(all, jacobian)
			}
		}
	}
	return all
}

// eigenvectors lists the real left eigenvectors, each of which a linear step merely scales, but for those that it stretches.
func (s *Search) eigenvectors(jacobian *mat.Dense) (all []poly.Poly) {
	var eigen mat.Eigen
	if !eigen.Factorize(jacobian, mat.EigenLeft) {
		return nil
	}
	var vectors mat.CDense
	eigen.LeftVectorsTo(&vectors)
	for k, value := range eigen.Values(nil) {
		if imag(value) == 0 && cmplx.Abs(value) < 1+noise {
			weights := make([]float64, len(s.states()))
			for i := range weights {
				weights[i] = real(vectors.At(i, k))
			}
			all = append(all, s.combination(weights))
		}
	}
	return all
}

// combination rounds weights of the scaled states to a form. Weights that are simple fractions stay exact.
func (s *Search) combination(weights []float64) poly.Poly {
	states := s.states()
	lead := 0
	for k, weight := range weights {
		if math.Abs(weight) > math.Abs(weights[lead]) {
			lead = k
		}
	}
	var sum poly.Sum
	_, leadRadius := s.Scaling.Extent(states[lead])
	for k, v := range states {
		_, radius := s.Scaling.Extent(v)
		unit := numeric.Float(new(big.Rat).Quo(leadRadius, radius))
		weight := weights[k] / weights[lead] * unit
		c := numeric.Near(weight, nearFraction*unit)
		if c.Cmp(numeric.Near(weight, atFraction*unit)) != 0 {
			c = numeric.Near(weight, weightRounding*unit)
		}
		sum.Add(poly.Variable(v).Scale(c))
	}
	return sum.Poly()
}

// conserved lists the quadratics that a step with no input keeps exactly, but for products of linear ones.
func conserved(system *model.System) (quadratics []poly.Poly) {
	isIntricate := func(f model.Piecewise) bool {
		return f.Split != nil || f.Value.Degree() > maxConservingDegree || slices.ContainsFunc(f.Vars(), model.IsTerm)
	}
	if len(system.States) > maxConservingStates || system.AnyLaw(isIntricate) {
		return nil
	}
	unforced := func(v poly.Var) poly.Poly {
		return system.Law(v).Value.Compose(func(u poly.Var) poly.Poly {
			if system.IsState(u) {
				return poly.Variable(u)
			}
			return poly.Poly{}
		})
	}
	var sources, changes, linear, products []poly.Poly
	for _, m := range poly.Monomials(system.StateVars(0), 2)[1:] {
		p := poly.FromMonomial(m)
		sources = append(sources, p)
		changes = append(changes, p.Compose(unforced).Sub(p))
	}
	for _, p := range reduce.Kernel(sources, changes) {
		if p.Degree() == 1 {
			linear = append(linear, p)
			for _, q := range linear {
				products = append(products, p.Mul(q))
			}
		} else if known := slices.Concat(linear, products, []poly.Poly{p}); len(reduce.Kernel(known, known)) == 0 {
			quadratics = append(quadratics, p)
		}
	}
	return quadratics
}
