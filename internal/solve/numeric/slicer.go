package numeric

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Slicer cuts each constraint over many variables down to those of an objective, with the others held at the
// constraint's centre. For a ball that loses nothing.
type Slicer struct {
	constraints []Constraint
	// centres is nil where a constraint has few variables.
	centres []Point
}

// NewSlicer looks for the centres from a point that meets the constraints.
func NewSlicer(constraints []Constraint, inner Point) *Slicer {
	s := &Slicer{constraints, make([]Point, len(constraints))}
	for i, g := range constraints {
		switch {
		case len(g.Poly) <= ManyVariables:
		case g.Equality:
			s.centres[i] = inner
		default:
			s.centres[i] = g.summit(inner)
		}
	}
	return s
}

// Slice is NewRelaxation, but it keeps a slice of each wide constraint too.
func (s *Slicer) Slice(objective Poly) *LocalProblem {
	vars := varsOf(objective, nil)
	sliced := slices.Clone(s.constraints)
	for i, centre := range s.centres {
		if centre != nil {
			sliced[i].Poly = sliced[i].heldOutside(vars, centre)
		}
	}
	return NewRelaxation(sliced, objective)
}

// summit climbs along the variables in which p is concave. Each takes half of its own Newton step, so that the two
// sides of a gap meet and do not swap.
func (p Poly) summit(start Point) Point {
	const mostSteps = 40
	curvatures := make([]float64, len(start))
	for _, t := range p {
		if len(t.vars) == 2 && t.vars[0] == t.vars[1] && len(t.calls) == 0 {
			curvatures[t.vars[0]] += 2 * t.Value
		}
	}
	at := start
	for range mostSteps {
		next := slices.Clone(at)
		p.Slopes(at, func(v poly.Var, slope float64) {
			if curvatures[v] < 0 {
				next[v] -= slope / curvatures[v] / 2
			}
		})
		if !(p.At(next) > p.At(at)) {
			break
		}
		at = next
	}
	return at
}

// heldOutside takes for a constant each term that reads more than some variables, which are in rising order.
func (p Poly) heldOutside(vars []poly.Var, at Point) (held Poly) {
	constant := 0.0
	for i := range p {
		if term := p[i : i+1]; term.readsOnly(vars) {
			held = append(held, p[i])
		} else {
			constant += term.At(at)
		}
	}
	return held.Affine(1, constant)
}
