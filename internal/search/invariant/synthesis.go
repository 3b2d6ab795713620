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
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

// contractions are the values of lambda in B(next) <= lambda*B. With lambda = 1 a fixed point of the
// dynamics leaves no margin for rounding, so it comes last: it serves systems that drift.
var contractions = []*big.Rat{big.NewRat(19, 20), big.NewRat(1, 2), big.NewRat(4, 5), big.NewRat(199, 200), big.NewRat(1, 1)}

const (
	// maxSyntheses bounds the polynomials that one degree adds.
	maxSyntheses = 32
	// sparseCoordinates is the number from which sparse templates are tried before the dense one.
	sparseCoordinates = 6
)

// exclude adds a polynomial of one degree for each case of a query that is still open.
func (s *Search) exclude(ctx context.Context, degree int) (failure error) {
	s.Degree = max(s.Degree, degree)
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
		if failure != nil && s.Goal == nil || ctx.Err() != nil {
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
		if _, found := r.Find(); found {
			return r, nil
		}
	}
	return nil, err
}

// isStart reports whether runs only start in a location. Its transitions know the initial set, so it needs no barrier.
func (s *Search) isStart(location int) bool {
	return !slices.ContainsFunc(s.clauses.Transitions, func(m proof.Transition) bool { return m.To == location && !m.Instant })
}

// upstream lists the locations that need a barrier if the given one does, that one first.
func (s *Search) upstream(location int) []int {
	locations := []int{location}
	for k := 0; k < len(locations); k++ {
		for _, m := range s.clauses.Transitions {
			if m.To == locations[k] && m.From != proof.Outside && !slices.Contains(locations, m.From) && !s.Set(m.From).IsNothing() && !s.isStart(m.From) {
				locations = append(locations, m.From)
			}
		}
	}
	return locations
}

// synthesise adds sets B <= 0 that are inductive together with the parts so far, and exclude one case.
func (s *Search) synthesise(ctx context.Context, query proof.Query, open *numeric.Region, degree int) error {
	locations, failure := s.upstream(query.At), sos.ErrInfeasible
	for _, coordinates := range s.Coordinates(ctx, query.At, query.Bad, open.Cube) {
		templates, tooLarge := s.Templates(coordinates, degree, len(locations))
		for _, template := range templates {
			switch err := s.fit(ctx, template, locations, open, s.envelopes(ctx, locations, coordinates, degree)); {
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
		for _, lambda := range contractions {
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
	for k, m := range s.clauses.Transitions {
		if !slices.Contains(locations, m.To) {
			continue
		}
		var assumed []model.Set
		if slices.Contains(locations, m.From) {
			assumed = envelope.Conjuncts()
		}
		cases, err := s.casesOf(ctx, k, assumed...)
		if err != nil {
			return nil, err
		}
		steps = append(steps, Steps(cases, slices.Index(locations, m.From), slices.Index(locations, m.To), s.clauses.Arrival(m))...)
	}
	return steps, nil
}

// envelopes lists the boxes within which a barrier's steps are considered. Far out, nonlinear dynamics outgrow
// any barrier of a low degree. So where states have no bounds yet, a barrier may keep them in a box too.
func (s *Search) envelopes(ctx context.Context, locations []int, coordinates []poly.Poly, degree int) []model.Set {
	boxes := []model.Set{model.Everything()}
	k := slices.IndexFunc(s.clauses.Transitions, func(m proof.Transition) bool {
		return slices.Contains(locations, m.From) && slices.Contains(locations, m.To)
	})
	if k < 0 || !s.clauses.System.IsNonlinear() || degree == 1 {
		return boxes
	}
	cases, _ := s.casesOf(ctx, k)
	for _, radius := range []int64{1, 3} {
		var faces []model.Set
		for _, coordinate := range coordinates {
			for _, z := range []poly.Poly{coordinate, coordinate.Neg()} {
				if numeric.Exceeds(cases, z, unbounded/100) {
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
	conditions := []sos.Condition{template.Positive(0, open.Irredundant())}
	for k, location := range locations {
		for _, face := range envelope.Conjuncts() {
			cases, _ := s.Cases(ctx, location, face.Not())
			for _, r := range cases {
				conditions = append(conditions, template.Positive(k, r.Irredundant()))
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
	for _, m := range s.clauses.Transitions {
		for _, part := range added[m.To].Conjuncts() {
			obligations = append(obligations, s.clauses.Keeps(m, model.And(proof.At(added, m.From), s.Set(m.From)), part))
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
