package invariant

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/relax"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

const (
	// maxSyntheses bounds the polynomials that one degree adds for one query.
	maxSyntheses = 32
	// A scaled coordinate that steps take beyond farOut has no bound of any use.
	farOut = unbounded / 100
)

// envelopeRadii are the sizes of the boxes that a barrier may keep, in scaled coordinates.
var envelopeRadii = []int64{1, 3}

// barriers adds a polynomial of one degree for each case of a query that is still open. It asks for B > 0 on that
// case, B < 0 on entry, and B(next) < lambda*B. Each becomes a lemma at once, since the next may rest on it.
func (s *Search) barriers(ctx context.Context, degree int) (failure error) {
	for _, query := range s.clauses.Queries {
		for range maxSyntheses {
			open, err := s.openCase(ctx, query)
			if open != nil {
				err = s.synthesise(ctx, query, open, degree)
			}
			if err != nil {
				failure = fmt.Errorf("degree %d, %w", degree, err)
			}
			if open == nil || err != nil {
				break
			}
		}
		if failure != nil && s.options.Goal == nil || ctx.Err() != nil {
			break
		}
	}
	return failure
}

func (s *Search) openCase(ctx context.Context, query proof.Query) (*numeric.Region, error) {
	if query.At == proof.Outside {
		return nil, nil
	}
	cases, err := s.Cases(ctx, query.At, query.Empty())
	for _, r := range cases {
		if !seemsEmpty(r) {
			return r, nil
		}
	}
	return nil, err
}

// upstream lists the locations that need a barrier if the given one does, that one first.
func (s *Search) upstream(location int) []int {
	locations := []int{location}
	for k := 0; k < len(locations); k++ {
		for _, transition := range s.clauses.Transitions {
			from := transition.From
			if transition.To != locations[k] || from == proof.Outside || slices.Contains(locations, from) {
				continue
			}
			if !s.Set(from).IsNothing() && !s.isStart(from) {
				locations = append(locations, from)
			}
		}
	}
	return locations
}

// synthesise adds sets B <= 0 that are inductive together with the lemmas so far, and exclude one case.
func (s *Search) synthesise(ctx context.Context, query proof.Query, open *numeric.Region, degree int) error {
	locations := s.upstream(query.At)
	failure := sos.ErrInfeasible
	for _, coordinates := range s.Coordinates(ctx, query.At, query.Bad, open.Cube) {
		templates, tooLarge := s.Templates(coordinates, degree, len(locations))
		for _, template := range templates {
			envelopes := s.envelopes(ctx, locations, coordinates, degree)
			switch err := s.fit(ctx, template, locations, open, envelopes); {
			case errors.Is(err, sos.ErrRounding):
				failure = err
			case !errors.Is(err, sos.ErrInfeasible):
				return err
			}
		}
		if tooLarge != nil {
			return tooLarge
		}
	}
	return failure
}

// fit looks for barriers of one template.
func (s *Search) fit(ctx context.Context, template Template, locations []int, open *numeric.Region, envelopes []model.Set) error {
	failure := sos.ErrInfeasible
	for _, envelope := range envelopes {
		steps, err := s.stepsInto(ctx, locations, envelope)
		if err != nil {
			return err
		}
		outside := s.outside(ctx, template, locations, open, envelope)
		for falls := range template.fallings(steps) {
			coefficients, err := template.Solve(ctx, append(falls, outside...), s.Scaling)
			if errors.Is(err, sos.ErrTooLarge) || ctx.Err() != nil {
				return errors.Join(err, ctx.Err())
			}
			for barriers := range template.Roundings(coefficients) {
				if s.adopt(ctx, locations, barriers, envelope, open.Cube) {
					return nil
				}
				failure = sos.ErrRounding
			}
		}
	}
	return failure
}

// fallings yields the conditions of the steps under each contraction. Then it lets the polynomials stand still,
// as a braking distance does at rest. Rounding may break that, and is checked.
func (t Template) fallings(steps []Step) iter.Seq[[]sos.Condition] {
	return func(yield func([]sos.Condition) bool) {
		for _, lambda := range Contractions {
			if !yield(t.Falls(steps, lambda)) {
				return
			}
		}
		still := t.Falls(steps, big.NewRat(1, 1))
		for k, step := range steps {
			still[k].Tight = step.From >= 0
		}
		yield(still)
	}
}

// stepsInto lists the cases of the transitions into some locations, each of which keeps an envelope.
func (s *Search) stepsInto(ctx context.Context, locations []int, envelope model.Set) (steps []Step, err error) {
	for k, transition := range s.clauses.Transitions {
		if !slices.Contains(locations, transition.To) {
			continue
		}
		var assumed []model.Set
		if slices.Contains(locations, transition.From) {
			assumed = envelope.Conjuncts()
		}
		cases, err := s.casesOf(ctx, k, assumed...)
		if err != nil {
			return nil, err
		}
		from, to := slices.Index(locations, transition.From), slices.Index(locations, transition.To)
		steps = append(steps, Steps(ctx, cases, from, to, s.clauses.Arrival(transition))...)
	}
	return steps, nil
}

// envelopes lists the boxes within which a barrier's steps are considered. Far out, nonlinear dynamics outgrow
// any barrier of a low degree. So where states have no bounds yet, a barrier may keep them in a box too.
func (s *Search) envelopes(ctx context.Context, locations []int, coordinates []poly.Poly, degree int) []model.Set {
	boxes := []model.Set{model.Everything()}
	k := slices.IndexFunc(s.clauses.Transitions, func(transition proof.Transition) bool {
		return slices.Contains(locations, transition.From) && slices.Contains(locations, transition.To)
	})
	if k < 0 || !s.clauses.System.IsNonlinear() || degree == 1 {
		return boxes
	}
	if !s.options.Envelope.IsEverything() {
		return []model.Set{s.options.Envelope}
	}
	cases, _ := s.casesOf(ctx, k)
	for _, radius := range envelopeRadii {
		var faces []model.Set
		for _, coordinate := range coordinates {
			for _, z := range []poly.Poly{coordinate, coordinate.Neg()} {
				if numeric.Exceeds(cases, z, farOut) {
					faces = append(faces, model.Where(z.Sub(poly.Int(radius)), model.NonPositive))
				}
			}
		}
		if len(faces) > 0 {
			boxes = slices.Insert(boxes, len(boxes)-1, model.And(faces...))
		}
	}
	return boxes
}

// outside asks that the barriers be above 0 on the open case, and beyond each face of the envelope.
func (s *Search) outside(ctx context.Context, template Template, locations []int, open *numeric.Region, envelope model.Set) []sos.Condition {
	conditions := []sos.Condition{template.Positive(0, relax.Cube(ctx, open))}
	for k, location := range locations {
		for _, face := range envelope.Conjuncts() {
			cases, _ := s.Cases(ctx, location, face.Not())
			for _, r := range cases {
				conditions = append(conditions, template.Positive(k, relax.Cube(ctx, r)))
			}
		}
	}
	return conditions
}

// adopt adds the envelope and the sets where the barriers are at most 0, if they prove to be inductive and
// to exclude the cube.
func (s *Search) adopt(ctx context.Context, locations []int, barriers []poly.Poly, envelope model.Set, cube []model.Constraint) bool {
	added := make([]model.Set, s.clauses.Locations)
	for k, location := range locations {
		added[location] = model.And(model.Where(barriers[k], model.NonPositive), envelope)
	}
	obligations := []proof.Obligation{{Bad: added[locations[0]], Given: []model.Set{model.All(cube)}}}
	for _, transition := range s.clauses.Transitions {
		source := model.And(proof.At(added, transition.From), s.Set(transition.From))
		for _, lemma := range added[transition.To].Conjuncts() {
			obligations = append(obligations, s.clauses.Keeps(transition, source, lemma))
		}
	}
	for _, obligation := range obligations {
		if _, err := s.Prove(ctx, obligation); err != nil {
			return false
		}
	}
	for _, location := range locations {
		s.admit(location, added[location].Conjuncts())
	}
	return true
}
