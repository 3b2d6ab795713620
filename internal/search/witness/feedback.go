package witness

import (
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// inputPrices weigh the scaled inputs against the scaled states in a quadratic barrier.
var inputPrices = []float64{1, 0.01, 30}

const (
	alternations  = 300
	maxEquilibria = 4
	maxControlled = 12
)

// controllers lists linear feedback laws, plain and saturated, that hold a trace at an equilibrium or
// make it track an earlier trace; and resting at each equilibrium.
func (l *ladder) controllers(trace int) (moves []move) {
	states, free := l.StateVars(trace), l.freeInputs(trace)
	if len(states) > maxControlled {
		return nil
	}
	for k, rest := range l.equilibria(trace, free) {
		at := func(v poly.Var, _ int) poly.Poly {
			return poly.Constant(l.scaling.Number(v, rest[v]-snap, rest[v]+snap))
		}
		moves = append(moves, l.each(slices.Concat(states, free), 0, at), l.each(free, 0, at))
		for _, price := range inputPrices {
			gains := l.gains(trace, free, rest, price)
			if gains == nil {
				continue
			}
			moves = append(moves, l.laws(trace, free, gains, 0, at)...)
			for source := 0; k == 0 && source < trace; source++ {
				moves = append(moves, l.laws(trace, free, gains, source, l.copied)...)
			}
		}
	}
	return moves
}

// freeInputs lists the inputs that no equality of the formula ties to an earlier trace.
func (l *ladder) freeInputs(trace int) []poly.Var {
	return slices.DeleteFunc(l.InputVars(trace), func(v poly.Var) bool {
		return slices.ContainsFunc(l.ties(trace), func(p poly.Poly) bool { return p.DegreeIn(v) > 0 })
	})
}

// ties lists the polynomials of the formula's equalities between a trace and earlier ones.
func (l *ladder) ties(trace int) (all []poly.Poly) {
	for _, atom := range l.Atoms {
		for c := range model.Or(atom.Set, atom.Set.Not()).Constraints() {
			if vars := c.Poly().Vars(); c.IsEquality() && l.TraceOf(vars[0]) < trace && l.TraceOf(vars[len(vars)-1]) == trace {
				all = append(all, c.Poly())
			}
		}
	}
	return all
}

// equilibria finds states that some input holds still, in the middle of each set that an atom marks.
func (l *ladder) equilibria(trace int, free []poly.Var) (points []numeric.Point) {
	own := l.OnTrace(trace)
	sets := []model.Set{l.Step().Rename(own), l.InputSet.Rename(own), l.Domain.Rename(own)}
	vars := slices.Concat(l.StateVars(trace), l.InputVars(trace))
	for _, v := range l.InputVars(trace) {
		if !slices.Contains(free, v) {
			sets = append(sets, model.Where(l.scaling.ScaledVariable(v), model.Zero))
		}
	}
	for _, v := range l.StateVars(trace) {
		sets, vars = append(sets, model.Where(poly.Variable(l.Next(v)).Sub(poly.Variable(v)), model.Zero)), append(vars, l.Next(v))
	}
	conditions := l.conditions(l.StateVars(trace))
	// What the formula asks for comes before what it does not.
	for _, condition := range append(conditions[1:], conditions[0]) {
		cases, _ := l.scaling.Region().Cases(l.ctx, append(slices.Clip(sets), condition)...)
		for _, r := range cases[:min(len(cases), 1)] {
			if sampler, found := r.Sampler(vars); found && len(points) < maxEquilibria {
				points = append(points, sampler.Middle())
			}
		}
	}
	return points
}

// gains alternates between a quadratic barrier x'Px and the strategy u = -Kx that lowers it most, on the
// dynamics linearised about a point. This is the Riccati recursion, so K tends to the linear-quadratic regulator.
func (l *ladder) gains(trace int, free []poly.Var, at numeric.Point, price float64) *mat.Dense {
	states := l.StateVars(trace)
	n, m := len(states), len(free)
	if m == 0 {
		return nil
	}
	a, b := mat.NewDense(n, n, nil), mat.NewDense(n, m, nil)
	for i, x := range states {
		l.scaling.Function(x, l.Law(x)).Piece(at).Slopes(at, func(v poly.Var, slope float64) {
			if j := slices.Index(states, v); j >= 0 {
				a.Set(i, j, a.At(i, j)+slope)
			} else if j := slices.Index(free, v); j >= 0 {
				b.Set(i, j, b.At(i, j)+slope)
			}
		})
	}
	q, r := mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), mat.NewDiagDense(m, slices.Repeat([]float64{price}, m))
	p := mat.DenseCopyOf(q)
	var k, pa, pb, weight, pull, loss mat.Dense
	for range alternations {
		pa.Mul(p, a)
		pb.Mul(p, b)
		weight.Mul(b.T(), &pb)
		weight.Add(&weight, r)
		pull.Mul(b.T(), &pa)
		if k.Solve(&weight, &pull) != nil {
			return nil
		}
		p.Mul(a.T(), &pa)
		loss.Mul(pull.T(), &k)
		p.Sub(p, &loss)
		loss.Add(p, p.T()) // rounding must not build up in the skew part
		p.Scale(0.5, &loss)
		p.Add(p, q)
	}
	if norm := mat.Norm(&k, 1); !(norm > 0 && norm < numeric.Far) {
		return nil
	}
	return &k
}

// laws writes u = aim(u) - K*(x - aim(x)) with short gains: plain, saturated and, for an input set with gaps, as a switch.
func (l *ladder) laws(trace int, free []poly.Var, gains *mat.Dense, source int, aim func(poly.Var, int) poly.Poly) []move {
	var plain, saturated, switched move
	for j, u := range free {
		law := aim(u, source)
		_, inputRadius := l.scaling.Extent(u)
		for i, x := range l.StateVars(trace) {
			_, radius := l.scaling.Extent(x)
			unit := numeric.Float(new(big.Rat).Quo(inputRadius, radius))
			gain := numeric.Near(gains.At(j, i)*unit, (math.Abs(gains.At(j, i))+1e-3)*unit/50)
			law = law.Sub(poly.Variable(x).Sub(aim(x, source)).Scale(gain))
		}
		plain = append(plain, model.Assignment{Var: u, Value: model.Smooth(law)})
		saturated = append(saturated, model.Assignment{Var: u, Value: l.clipped(u, law)})
		if l.InputSet.HasUnion() {
			for _, f := range l.relay(u, l.scaling.Scaled(u, law)) {
				switched = append(switched, model.Assignment{Var: u, Value: f})
			}
		}
	}
	return []move{plain, saturated, switched}
}
