// Package relax proposes lemmas that replace the terms of a conjunction by polynomial constraints. Floating point
// picks them, and the checker's own rules say whether they hold.
package relax

import (
	"context"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// fewTerms is the most of which every two are compared. Among more, only the copies of one term are.
const fewTerms = 8

// Claim is a lemma that has passed its check, with the set that it stands for.
type Claim struct {
	proof.Lemma
	Set model.Set
	// HasRange says that the cases after the first are ways out of a range, and should be empty.
	HasRange bool
}

// Exits lists the ways out of the claim's range.
func (c Claim) Exits() []model.Set {
	if !c.HasRange || c.Set.Kind() != model.Union {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(c.Set.Parts()[1:]), func(part model.Set) bool { return part.Kind() != model.Basic })
}

// Relaxer proposes lemmas for one region.
type Relaxer struct {
	system *model.System
	region *numeric.Region
	terms  []term
	ranges *Ranges
}

type term struct {
	model.Term
	v poly.Var
}

func (t term) variable() poly.Poly { return poly.Variable(t.v) }

// isSmooth reports whether the term is a call that curves and slopes can describe.
func (t term) isSmooth() bool {
	return t.Kind == model.Call && t.Function != interval.Floor && !model.IsGround(t.v)
}

// New prepares for the terms that a region reads. Ranges come from the hypotheses, which are some of its constraints.
func New(region *numeric.Region, hypotheses []model.Constraint) *Relaxer {
	r := &Relaxer{system: region.Scaling().System(), region: region, ranges: newRanges(region, hypotheses)}
	for _, v := range r.system.TermsIn(model.All(region.Cube).Vars()) {
		t, _ := r.system.Term(v)
		r.terms = append(r.terms, term{t, v})
	}
	return r
}

// checked keeps the lemmas that hold.
func (r *Relaxer) checked(ctx context.Context, lemmas ...proof.Lemma) (claims []Claim) {
	for _, lemma := range lemmas {
		if set, err := lemma.Set(ctx, r.system); err == nil && !set.IsEverything() {
			claims = append(claims, Claim{lemma, set, lemma.Low != nil || lemma.High != nil})
		}
	}
	return claims
}

// pairs lists the terms that are worth comparing, two by two.
func (r *Relaxer) pairs() (pairs [][2]term) {
	for k, s := range r.terms {
		for _, t := range r.terms[:k] {
			if s.Kind == t.Kind && s.Kind != model.Shared && (r.areCopies(s, t) || len(r.terms) <= fewTerms) {
				pairs = append(pairs, [2]term{s, t})
			}
		}
	}
	return pairs
}

func about(rule proof.Rule, terms ...term) proof.Lemma {
	lemma := proof.Lemma{Rule: rule}
	for _, t := range terms {
		lemma.Terms = append(lemma.Terms, t.v)
	}
	return lemma
}

// Exact lists the lemmas that need no range and make few cases.
func (r *Relaxer) Exact(ctx context.Context) []Claim {
	var lemmas []proof.Lemma
	for _, t := range r.terms {
		if model.IsGround(t.v) {
			lemmas = append(lemmas, r.value(ctx, t, coarseDigits))
		} else if t.Kind != model.Shared || t.Value.Split == nil {
			lemmas = append(lemmas, about(proof.Definition, t))
		}
	}
	for _, pair := range r.pairs() {
		lemmas = append(lemmas, r.relations(pair[0], pair[1])...)
	}
	return r.checked(ctx, lemmas...)
}

// Slopes lists the lemmas that tie each two copies of a term by the slope between them.
func (r *Relaxer) Slopes(ctx context.Context, rule proof.Rule) []Claim {
	var lemmas []proof.Lemma
	for _, pair := range r.pairs() {
		if r.areCopies(pair[0], pair[1]) {
			lemmas = append(lemmas, r.slope(rule, pair[0], pair[1])...)
		}
	}
	return r.checked(ctx, lemmas...)
}

// areCopies reports whether two terms are one, on other traces or at other steps.
func (r *Relaxer) areCopies(s, t term) bool {
	return r.system.Coordinate(s.v).Index == r.system.Coordinate(t.v).Index
}

// relations lists what follows where the region's equalities tie the arguments of two terms.
func (r *Relaxer) relations(s, t term) []proof.Lemma {
	areEqual := func(a, b poly.Poly) bool { return r.region.Substitute(a.Sub(b)).IsZero() }
	if s.Function == t.Function && slices.EqualFunc(s.Arguments, t.Arguments, areEqual) {
		return []proof.Lemma{about(proof.Congruence, s, t)}
	}
	if s.Kind != model.Call {
		return nil
	}
	for _, mirrored := range []bool{false, true} {
		lemma := about(proof.Symmetry, s, t)
		lemma.Mirrored = mirrored
		lemma.Sum = r.region.Substitute(s.Arguments[0].Sub(t.Arguments[0]))
		if mirrored {
			lemma.Sum = r.region.Substitute(s.Arguments[0].Add(t.Arguments[0]))
		}
		if _, isWhole := r.system.QuarterTurns(lemma.Sum); isWhole {
			return []proof.Lemma{lemma}
		}
	}
	return nil
}

// Cube returns polynomial constraints that hold in a region, for a program that looks for a barrier or a rank. Each
// term becomes a variable within a sector, a band and its range, and its copies are tied by their slope.
func Cube(ctx context.Context, region *numeric.Region) []model.Constraint {
	cube := region.Irredundant()
	r := New(region, region.Cube)
	if len(r.terms) == 0 {
		return cube
	}
	var claims []Claim
	for _, t := range r.terms {
		switch {
		case model.IsGround(t.v):
			cube = append(cube, model.NewConstraint(t.variable().Sub(poly.Constant(r.nearValue(t))), model.Zero))
		case t.Kind == model.Shared:
			cube = append(cube, pieces(t)...)
		case r.isFixed(t):
		case t.isSmooth():
			claims = append(claims, r.checked(ctx, r.envelope(t)...)...)
		default:
			claims = append(claims, r.checked(ctx, about(proof.Definition, t))...)
		}
	}
	for _, pair := range r.pairs() {
		s, t := pair[0], pair[1]
		if related := r.checked(ctx, r.relations(s, t)...); len(related) > 0 {
			claims = append(claims, related...)
		} else if r.areCopies(s, t) {
			claims = append(claims, r.checked(ctx, r.slope(proof.SlopeProduct, s, t)...)...)
		}
	}
	for _, claim := range claims {
		cube = slices.AppendSeq(cube, claim.main().Constraints())
	}
	return cube
}

// isFixed reports whether the region's equalities have put something else in a term's place.
func (r *Relaxer) isFixed(t term) bool {
	_, removed := r.region.Source(t.v)
	return removed
}

// main is the case in which the arguments are in their range and domain. A lemma has it first.
func (c Claim) main() model.Set {
	if c.Set.Kind() == model.Union {
		return c.Set.Parts()[0]
	}
	return c.Set
}

// pieces describes a shared term with no cases: it equals one of its two pieces, and a maximum is above both.
func pieces(t term) []model.Constraint {
	split := t.Value.Split
	if split == nil {
		return []model.Constraint{model.NewConstraint(t.variable().Sub(t.Value.Value), model.Zero)}
	}
	if t.Value.Len() > 2 {
		return nil
	}
	first, second := t.variable().Sub(split.Then.Value), t.variable().Sub(split.Else.Value)
	cube := []model.Constraint{model.NewConstraint(first.Mul(second), model.Zero)}
	for _, signs := range []model.Signs{model.NonNegative, model.NonPositive} {
		if split.If.Equal(model.Where(second.Sub(first), signs)) {
			cube = append(cube, model.NewConstraint(first, signs), model.NewConstraint(second, signs))
		}
	}
	return cube
}
