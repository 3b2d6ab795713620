package coordinates

import (
	"cmp"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/algebra"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
)

// bounds lists the polynomials of a problem's sets and of its formula.
func bounds(problem *model.Problem) []poly.Poly {
	var sets []model.Set
	for _, plant := range problem.Plants {
		sets = append(sets, plant.Initial, plant.Domain)
	}
	return compared(append(sets, claims(problem)...))
}

// arguments lists those of its terms, and of the splits in its laws.
func arguments(problem *model.Problem) (all []poly.Poly) {
	var sets []model.Set
	for _, plant := range problem.Plants {
		for _, law := range plant.Dynamics {
			sets = append(sets, splits(law)...)
		}
	}
	for _, term := range problem.Terms {
		sets = append(sets, splits(term.Value)...)
		all = append(append(all, term.Arguments...), leaves(term.Value)...)
	}
	return append(all, compared(sets)...)
}

// conditions lists all its polynomials but for the values of its laws.
func conditions(problem *model.Problem) []poly.Poly {
	return append(bounds(problem), arguments(problem)...)
}

// compared lists the different polynomials of some sets.
func compared(sets []model.Set) (all []poly.Poly) {
	seen := map[string]bool{}
	for _, set := range sets {
		for c := range set.Constraints() {
			if !seen[c.Key()] {
				seen[c.Key()] = true
				all = append(all, c.Poly())
			}
		}
	}
	return all
}

func splits(f model.Piecewise) []model.Set {
	if f.Split == nil {
		return nil
	}
	return slices.Concat([]model.Set{f.Split.If}, splits(f.Split.Then), splits(f.Split.Else))
}

func leaves(f model.Piecewise) []poly.Poly {
	if f.Split == nil {
		return []poly.Poly{f.Value}
	}
	return append(leaves(f.Split.Then), leaves(f.Split.Else)...)
}

// formsIn lists the derivatives of a polynomial's homogeneous parts that are linear in the states of a trace, moved to
// trace 0. It can be written in them, and in no smaller space. The plain ones are those that no state multiplies.
func formsIn(system *model.System, p poly.Poly) (plain, others []poly.Poly) {
	type derivative struct {
		by    poly.Monomial
		trace int
	}
	var order []derivative
	forms := map[derivative]poly.Poly{}
	for m, c := range p.Terms() {
		for v, exponent := range m.Powers() {
			if !system.IsState(v) {
				continue
			}
			rest, _ := m.Over(poly.Power(v, 1))
			d := derivative{rest, system.TraceOf(v)}
			if _, known := forms[d]; !known {
				order = append(order, d)
			}
			forms[d] = forms[d].Add(poly.Term(c, poly.Power(system.Twin(v, 0), 1)).Mul(poly.Int(int64(exponent))))
		}
	}
	for _, d := range order {
		form, _ := forms[d].Primitive()
		if slices.ContainsFunc(poly.FromMonomial(d.by).Vars(), system.IsState) {
			others = append(others, form)
		} else {
			plain = append(plain, form)
		}
	}
	return plain, others
}

// factorsIn lists the linear factors of the highest terms of a polynomial, moved to trace 0.
func factorsIn(system *model.System, p poly.Poly) (forms []poly.Poly) {
	for _, factor := range algebra.LeadingFactors(p) {
		plain, _ := formsIn(system, factor)
		forms = append(forms, plain...)
	}
	return forms
}

// suggestedForms picks a basis: the forms that are bounded, the commonest first; then whatever else is read, now or at
// a later step; and then the given states. It has none if each of those is bounded on its own.
func suggestedForms(problem *model.Problem) []poly.Poly {
	system := &problem.System
	var bounded []poly.Poly
	count := map[string]int{}
	for _, p := range bounds(problem) {
		plain, _ := formsIn(system, p)
		plain = append(factorsIn(system, p), plain...)
		bounded = append(bounded, plain...)
		for _, form := range plain {
			count[form.String()]++
		}
	}
	if !slices.ContainsFunc(units(system), func(unit poly.Poly) bool { return count[unit.String()] == 0 }) {
		return nil
	}
	slices.SortStableFunc(bounded, func(a, b poly.Poly) int { return cmp.Compare(count[b.String()], count[a.String()]) })
	chosen := span{system: system}
	chosen.add(bounded...)
	chosen.addWhatIsRead(conditions(problem))
	for k := 0; k < len(chosen.forms) && !chosen.isFull(); k++ {
		for _, plant := range problem.Plants {
			next, _ := combinations(system, chosen.forms[k:k+1], plant.Dynamics) // with too many pieces it suggests nothing
			for _, law := range next {
				chosen.addWhatIsRead(leaves(law))
			}
		}
	}
	chosen.add(units(system)...)
	return chosen.sorted()
}

// span is a list of independent forms.
type span struct {
	system  *model.System
	forms   []poly.Poly
	echelon reduce.Echelon
}

func (s *span) isFull() bool { return len(s.forms) == len(s.system.States) }

// addWhatIsRead grows until some polynomials can be written in its forms.
func (s *span) addWhatIsRead(polys []poly.Poly) {
	var rest []poly.Poly
	for _, p := range polys {
		if s.isFull() {
			return
		}
		plain, others := formsIn(s.system, p)
		s.add(factorsIn(s.system, p)...)
		s.add(plain...)
		rest = append(rest, others...)
	}
	s.add(rest...)
}

// add takes each form that is independent of those before it.
func (s *span) add(forms ...poly.Poly) {
	for _, form := range forms {
		reduced := s.echelon.Reduce(reduce.Pair{Image: form})
		if vars := reduced.Image.Vars(); len(vars) > 0 {
			s.echelon.Add(reduced, poly.Power(vars[0], 1))
			s.forms = append(s.forms, form)
		}
	}
}

// sorted lists the forms in the order of the states that they begin with.
func (s *span) sorted() []poly.Poly {
	return slices.SortedStableFunc(slices.Values(s.forms), func(a, b poly.Poly) int { return cmp.Compare(a.Vars()[0], b.Vars()[0]) })
}
