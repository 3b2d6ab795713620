package invariant

import (
	"context"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// maxMagnification keeps a gap's coordinate within reach of the states' own.
	maxMagnification = 30
	// magnificationPlay is the share by which a magnification may be off, so that it is a short number.
	magnificationPlay = 0.3
)

// Coordinates lists the choices of scaled forms in which to write a polynomial that is about one case of a
// set, the smaller program first: the gaps between its two traces, the states that influence it, and then
// those that a guard ties to them. States that equalities fix are left out.
func (s *Search) Coordinates(ctx context.Context, location int, set model.Set, cube []model.Constraint) (choices [][]poly.Poly) {
	var equalities []model.Constraint
	for _, lemma := range s.lemmas[location] {
		if lemma.Kind() == model.Basic && lemma.Constraint().IsEquality() {
			equalities = append(equalities, lemma.Constraint())
		}
	}
	fixed := s.Scaling.Region(equalities...)
	cone, tied := s.influence(ctx, set, cube)
	choices = append(choices, s.gaps(set, cone, fixed))
	for _, vars := range slices.CompactFunc([][]poly.Var{cone, tied}, slices.Equal) {
		var coordinates []poly.Poly
		for _, v := range fixed.Free(vars) {
			coordinates = append(coordinates, s.Scaling.ScaledVariable(v))
		}
		choices = append(choices, coordinates)
	}
	return slices.DeleteFunc(choices, func(choice []poly.Poly) bool { return len(choice) == 0 })
}

// tracesOf lists, in order, the traces to which some variables belong.
func (s *Search) tracesOf(vars []poly.Var) (traces []int) {
	for _, v := range vars {
		traces = append(traces, s.clauses.System.TraceOf(v))
	}
	slices.Sort(traces)
	return slices.Compact(traces)
}

// gaps lists the differences between the traces in some states, if those belong to just two.
func (s *Search) gaps(set model.Set, states []poly.Var, fixed *numeric.Region) (gaps []poly.Poly) {
	traces := s.tracesOf(states)
	if len(traces) != 2 {
		return nil
	}
	system := s.clauses.System
	magnification := s.magnification(set, traces)
	for i := range system.States {
		a, b := system.State(traces[0], i), system.State(traces[1], i)
		gap := s.Scaling.ScaledVariable(a).Sub(s.Scaling.ScaledVariable(b))
		if fixed.Substitute(gap).Degree() > 0 && (slices.Contains(states, a) || slices.Contains(states, b)) {
			gaps = append(gaps, gap.Scale(magnification))
		}
	}
	return gaps
}

// magnification enlarges gaps that the set measures on a far smaller scale than the states themselves.
func (s *Search) magnification(set model.Set, traces []int) *big.Rat {
	size := 1.0
	for c := range set.Constraints() {
		if c.Poly().Degree() != 1 {
			continue
		}
		own := s.tracesOf(c.Poly().Vars())
		if own[0] != traces[0] || own[len(own)-1] != traces[1] {
			continue
		}
		if at := s.Scaling.Normalised(c.Poly()).At(s.Scaling.Origin()); at != 0 {
			size = min(size, max(at, -at, 1.0/maxMagnification))
		}
	}
	return numeric.Near(1/size, magnificationPlay/size)
}

// influence lists the states on which the constraints that a case takes from a set depend, now or at a
// later step; and those together with the states that the constraints of a step tie to them, or that choose their branch.
func (s *Search) influence(ctx context.Context, set model.Set, cube []model.Constraint) (cone, tied []poly.Var) {
	var steps []*numeric.Region
	for k, transition := range s.clauses.Transitions {
		if transition.From != proof.Outside && !s.isStart(transition.From) {
			cases, _ := s.casesOf(ctx, k) // a step with too many cases adds nothing
			steps = append(steps, cases...)
		}
	}
	var read []poly.Var
	own := s.Scaling.Region(cube...)
	for _, p := range breaking(set, cube) {
		// A discrete state has one value in each case, and still matters.
		if substituted := own.Substitute(p); substituted.Degree() > 0 {
			p = substituted
		}
		read = union(read, s.leaves(own, p))
	}
	read = closure(read, steps, s.feeding)
	cone = s.statesAmong(read)
	read = closure(read, steps, func(step *numeric.Region, vars []poly.Var) []poly.Var {
		return append(s.feeding(step, vars), s.tiedTo(step, vars)...)
	})
	return cone, s.statesAmong(read)
}

// leaves lists the states and inputs that a polynomial reads in a region, inside terms too.
func (s *Search) leaves(r *numeric.Region, p poly.Poly) (leaves []poly.Var) {
	for _, v := range p.Vars() {
		if !model.IsTerm(v) {
			leaves = append(leaves, v)
			continue
		}
		for _, leaf := range s.clauses.System.Leaves([]poly.Var{v}) {
			leaves = union(leaves, s.leaves(r, r.Substitute(poly.Variable(leaf))))
		}
	}
	return leaves
}

func union(a, b []poly.Var) []poly.Var {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// closure adds what each step relates to some variables, until nothing is new.
func closure(vars []poly.Var, steps []*numeric.Region, related func(*numeric.Region, []poly.Var) []poly.Var) []poly.Var {
	for newest := vars; len(newest) > 0; vars = union(vars, newest) {
		var found []poly.Var
		for _, step := range steps {
			found = union(found, related(step, newest))
		}
		newest = slices.DeleteFunc(found, func(v poly.Var) bool {
			_, isKnown := slices.BinarySearch(vars, v)
			return isKnown
		})
	}
	return vars
}

// feeding lists what the next values of the states among some variables read in a step.
func (s *Search) feeding(step *numeric.Region, vars []poly.Var) (read []poly.Var) {
	for _, v := range s.statesAmong(vars) {
		read = append(read, s.leaves(step, step.Substitute(poly.Variable(s.clauses.System.Next(v))))...)
	}
	return read
}

// tiedTo lists what chooses the branch of some variables, or shares a constraint of a step with them.
func (s *Search) tiedTo(step *numeric.Region, vars []poly.Var) (tied []poly.Var) {
	for _, v := range s.statesAmong(vars) {
		if law := s.clauses.System.Law(v); law.Split != nil {
			tied = append(tied, s.clauses.System.Leaves(law.Vars())...)
		}
	}
	for _, g := range step.G {
		own := s.leaves(step, g)
		if slices.ContainsFunc(own, func(v poly.Var) bool { return slices.Contains(vars, v) }) {
			tied = append(tied, own...)
		}
	}
	return tied
}

func (s *Search) statesAmong(vars []poly.Var) []poly.Var {
	return slices.DeleteFunc(slices.Clone(vars), func(v poly.Var) bool { return !s.readsStates([]poly.Var{v}) })
}

// breaking lists the polynomials that a case takes from a set. Its strict constraints, if it has any, are
// the ones that break a property.
func breaking(set model.Set, cube []model.Constraint) (polys []poly.Poly) {
	for _, strictOnly := range []bool{true, false} {
		for own := range set.Constraints() {
			implies := func(c model.Constraint) bool { return c.Key() == own.Key() && c.Signs()&^own.Signs() == 0 }
			if (own.IsStrict() || !strictOnly) && slices.ContainsFunc(cube, implies) {
				polys = append(polys, own.Poly())
			}
		}
		if len(polys) > 0 {
			return polys
		}
	}
	for _, c := range cube {
		polys = append(polys, c.Poly())
	}
	return polys
}
