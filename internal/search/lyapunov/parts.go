package lyapunov

import (
	"cmp"
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// A part has at most partStates, which loops of at most loopLength tie together.
	partStates, loopLength = 6, 4
	// tightGain is the gain of a loop from which bounds on each of its states alone are of little use.
	tightGain = 0.5
	// leastLeak stands for the decay of a state that has none, such as a position.
	leastLeak = 1e-3
	// hubSlopes is the number of slopes from which a state is in no loop.
	hubSlopes = 16
	// A network has restSteps to come to rest, within the scaled distance restRadius.
	restSteps, restRadius = 2000, 100
	// centreError is how far the centre of a norm may move, to be a short number.
	centreError = 1e-4
)

// Part is some states of a network that feed back into each other, as a position and its speed do.
type Part struct {
	States []poly.Var
	// Norm is a positive quadratic of the states' offsets from rest. It falls unless the other parts or the inputs drive it.
	Norm poly.Poly
}

// slopeRows has, by state, the slopes of its law by the states and inputs that it reads.
type slopeRows map[poly.Var]map[poly.Var]float64

// Parts lists those of trace 0 that have several states and are stable by themselves.
func Parts(scaling *numeric.Scaling) (parts []Part) {
	l := NewLinearisation(scaling, scaling.System().StateVars(0))
	rest := l.rest(scaling.Origin())
	rows := slopeRows{}
	for i, v := range l.states {
		rows[v] = map[poly.Var]float64{}
		l.laws[i].Piece(rest).Slopes(rest, func(u poly.Var, slope float64) { rows[v][u] += slope })
	}
	for _, states := range rows.groups(l.states) {
		form, found := rows.ellipsoid(states)
		if !found {
			continue
		}
		var offsets []poly.Poly
		for _, v := range states {
			centre := poly.Constant(scaling.Number(v, rest[v]-centreError, rest[v]+centreError))
			offsets = append(offsets, scaling.ScaledVariable(v).Sub(scaling.Scaled(v, centre)))
		}
		parts = append(parts, Part{states, rounded(form, offsets)})
	}
	return parts
}

// rest returns where a run with constant inputs ends, or its start if it goes far.
func (l Linearisation) rest(start numeric.Point) numeric.Point {
	x, next := slices.Clone(start), slices.Clone(start)
	for range restSteps {
		moved := 0.0
		for i, v := range l.states {
			next[v] = l.laws[i].At(x)
			if !(math.Abs(next[v]) < restRadius) {
				return start
			}
			moved = max(moved, math.Abs(next[v]-x[v]))
		}
		x, next = next, x
		if moved < numeric.Tolerance {
			break
		}
	}
	return x
}

// loop is a cycle of states, each of which the one before it reads. Its gain does not depend on their units.
type loop struct {
	states []poly.Var
	gain   float64
}

// tightest returns the loop of greatest gain among the shortest through a state.
func (rows slopeRows) tightest(start poly.Var) (best loop) {
	paths := []loop{{[]poly.Var{start}, 1}}
	for length := 1; length <= loopLength && best.states == nil; length++ {
		var longer []loop
		for _, path := range paths {
			last := path.states[length-1]
			if len(rows[last]) > hubSlopes {
				continue
			}
			leak := max(1-math.Abs(rows[last][last]), leastLeak)
			for _, u := range slices.Sorted(maps.Keys(rows[last])) {
				gain := path.gain * math.Abs(rows[last][u]) / leak
				switch {
				case u == start && length > 1 && gain > best.gain:
					best = loop{path.states, gain}
				case rows[u] != nil && gain > 0 && !slices.Contains(path.states, u):
					longer = append(longer, loop{append(slices.Clip(path.states), u), gain})
				}
			}
		}
		paths = longer
	}
	return best
}

// groups joins the states of the tightest loops first, while the groups stay small.
func (rows slopeRows) groups(states []poly.Var) (groups [][]poly.Var) {
	var loops []loop
	groupOf := map[poly.Var][]poly.Var{}
	for _, v := range states {
		groupOf[v] = []poly.Var{v}
		if own := rows.tightest(v); own.gain > tightGain {
			loops = append(loops, own)
		}
	}
	slices.SortStableFunc(loops, func(a, b loop) int { return cmp.Compare(b.gain, a.gain) })
	for _, l := range loops {
		var joined []poly.Var
		for _, v := range l.states {
			joined = append(joined, groupOf[v]...)
		}
		if joined = slices.Compact(slices.Sorted(slices.Values(joined))); len(joined) <= partStates {
			for _, v := range joined {
				groupOf[v] = joined
			}
		}
	}
	for _, v := range states {
		if group := groupOf[v]; len(group) > 1 && group[0] == v {
			groups = append(groups, group)
		}
	}
	return groups
}

// ellipsoid returns the form of a small invariant ellipsoid of z' = A z + B d, where d is all else that the states read.
// That is the inverse of W = A W A'/r + B B', with r the spectral radius of A.
func (rows slopeRows) ellipsoid(states []poly.Var) (form *mat.SymDense, found bool) {
	// roundness widens the ellipsoid in the directions that nothing drives.
	const roundness, doublings = 0.02, 24
	n := len(states)
	a, gramian := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i, v := range states {
		for _, u := range slices.Sorted(maps.Keys(rows[v])) {
			if j := slices.Index(states, u); j >= 0 {
				a.Set(i, j, rows[v][u])
				continue
			}
			for j, other := range states {
				gramian.Set(i, j, gramian.At(i, j)+rows[v][u]*rows[other][u])
			}
		}
	}
	floor := cmp.Or(roundness*mat.Trace(gramian), 1)
	for i := range n {
		gramian.Set(i, i, gramian.At(i, i)+floor)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return nil, false
	}
	radius := roundness
	for _, value := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(value))
	}
	if radius > 1-numeric.Tolerance {
		return nil, false
	}
	a.Scale(1/math.Sqrt(radius), a)
	for range doublings {
		var later mat.Dense
		later.Product(a, gramian, a.T())
		gramian.Add(gramian, &later)
		a.Mul(a, a)
	}
	var factor mat.Cholesky
	form = mat.NewSymDense(n, nil)
	return form, factor.Factorize(mat.NewSymDense(n, gramian.RawMatrix().Data)) && factor.InverseTo(form) == nil
}

// rounded writes a form in some coordinates, with short weights of at most 1.
func rounded(form *mat.SymDense, coordinates []poly.Poly) poly.Poly {
	// No weight moves by more than this share of the least eigenvalue.
	const play = 0.005
	form.ScaleSym(1/mat.Max(form), form)
	distance := play / mat.Cond(form, 2)
	var sum poly.Sum
	for i, x := range coordinates {
		for j, y := range coordinates {
			sum.AddProduct(x.Scale(numeric.Near(form.At(i, j), distance)), y)
		}
	}
	return sum.Poly()
}
