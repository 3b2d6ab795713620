package proof

import (
	"cmp"
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// maxPinnedBits tells the value of a mode or a counter from that of a real state, whose digits grow at each step.
const maxPinnedBits = 64

// Valuation gives numbers to the variables that equalities pin, such as modes and counters. A constraint that reads
// no others is then true or false, and needs no fact.
type Valuation struct {
	enclosure enclosure
	// Pinned lists the variables in the order in which they got their numbers.
	Pinned []poly.Var
}

// NewValuation pins nothing. With no system, it knows of no term.
func NewValuation(ctx context.Context, system *model.System) *Valuation {
	if system == nil {
		system = new(model.System)
	}
	return &Valuation{enclosure: enclosure{work: &budget{ctx: ctx}, system: system, bits: ValueBits}}
}

// Reads lists the states and inputs of a polynomial, inside its terms too.
func (v *Valuation) Reads(p poly.Poly) []poly.Var { return v.enclosure.system.Leaves(p.Vars()) }

func (v *Valuation) unpinned(p poly.Poly) []poly.Var {
	reads, e := v.Reads(p), &v.enclosure
	// Each pin has every open constraint looked at again, so a chain of equalities costs its length squared.
	e.err = cmp.Or(e.err, e.work.spend(1+(p.Len()+len(reads))/looksPerMultiplication, 0, 0))
	return slices.DeleteFunc(reads, func(variable poly.Var) bool { return !e.box.of(variable).IsUnknown() })
}

// isSpent reports whether the work is used up, so that nothing more is pinned or decided.
func (v *Valuation) isSpent() bool { return v.enclosure.err != nil }

// enclose returns the value of a polynomial, which is unknown if it reads an unpinned variable or the work is spent.
func (v *Valuation) enclose(p poly.Poly) interval.Interval {
	if len(v.unpinned(p)) > 0 {
		return interval.Unknown()
	}
	value := v.enclosure.poly(p)
	if v.enclosure.err != nil {
		return interval.Unknown()
	}
	return value
}

// Decide says whether a constraint is sure to hold, and whether to fail.
func (v *Valuation) Decide(c model.Constraint) (holds, fails bool) {
	if len(v.Pinned) == 0 {
		return false, false
	}
	possible := signsOf(v.enclose(c.Poly()))
	return possible&^c.Signs() == 0, possible&c.Signs() == 0
}

// Pin solves an equality for its one unpinned variable, if that gives a short exact number.
func (v *Valuation) Pin(c model.Constraint) (pinned bool) {
	if !c.IsEquality() {
		return false
	}
	unpinned := v.unpinned(c.Poly())
	if len(unpinned) != 1 || model.IsTerm(unpinned[0]) {
		return false
	}
	variable := unpinned[0]
	solution, isLinear := c.Poly().Solve(variable)
	value := v.enclose(solution)
	if !isLinear || !value.IsExact() || value.Bits() > maxPinnedBits {
		return false
	}
	box := v.enclosure.box
	box = append(box, make(Box, max(0, int(variable)+1-len(box)))...)
	box[variable] = value
	v.enclosure.box = box
	v.Pinned = append(v.Pinned, variable)
	return true
}

// Keep forgets all but the first pins.
func (v *Valuation) Keep(count int) {
	if count == len(v.Pinned) {
		return
	}
	for _, variable := range v.Pinned[count:] {
		v.enclosure.box[variable] = interval.Unknown()
	}
	v.Pinned = v.Pinned[:count]
	v.enclosure.moveTo(v.enclosure.box)
}

// SplitOrder says how soon a union is worth splitting, so that variables are pinned before the cases that read them.
type SplitOrder int

const (
	// Each case pins a variable, or has an equality that may pin one once others are pinned.
	pinning SplitOrder = iota
	defining
	ordinary
)

// SplitOrderOf ranks a union.
func SplitOrderOf(union model.Set) SplitOrder {
	switch {
	case eachCaseHas(union, pinsAlone) || listsAForm(union):
		return pinning
	case eachCaseHas(union, model.Constraint.IsEquality):
		return defining
	}
	return ordinary
}

// Precedes reports whether one union should be split ahead of another that was met before it.
func (v *Valuation) Precedes(later, earlier SplitOrder) bool {
	return later < earlier && (later == pinning || len(v.Pinned) > 0)
}

func pinsAlone(c model.Constraint) bool {
	return c.IsEquality() && c.Poly().Degree() == 1 && len(c.Poly().Vars()) == 1
}

func eachCaseHas(set model.Set, test func(model.Constraint) bool) bool {
	switch set.Kind() {
	case model.Basic:
		return test(set.Constraint())
	case model.Union:
		return !slices.ContainsFunc(set.Parts(), func(part model.Set) bool { return !eachCaseHas(part, test) })
	default:
		return slices.ContainsFunc(set.Parts(), func(part model.Set) bool { return eachCaseHas(part, test) })
	}
}
