// Package prover closes obligations with exact facts, by the cheapest method that works.
package prover

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

// ErrInhabited says that a set which should be empty seems to have a point.
var ErrInhabited = errors.New("a point seems to break it")

const (
	maxProductDegree = 4
	fewVariables     = 5
)

// Prover remembers both the facts that it found and the conjunctions that it could not refute.
type Prover struct {
	Scaling *numeric.Scaling
	system  *model.System
	ledger  proof.Ledger
	failed  map[string]error
}

// New returns a prover for obligations about a problem.
func New(problem *model.Problem) *Prover {
	return &Prover{system: &problem.System, Scaling: numeric.NewScaling(problem), failed: map[string]error{}}
}

// Open is an obligation that could not be closed, with the case that was left.
type Open struct {
	Name  string
	Cube  []model.Constraint
	cause error
}

func (o *Open) Error() string { return fmt.Sprintf("cannot show that %s (%v)", o.Name, o.cause) }
func (o *Open) Unwrap() error { return o.cause }

// Prove closes an obligation, and returns the facts that it used. Unless the context ends or a limit is
// passed, its error is an *Open.
func (p *Prover) Prove(ctx context.Context, obligation proof.Obligation) ([]*proof.Fact, error) {
	return p.ledger.Close(ctx, obligation.Empty(), func(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
		var key strings.Builder
		for _, c := range cube {
			key.WriteString(c.String() + ",")
		}
		err := p.failed[key.String()]
		if err == nil {
			var fact *proof.Fact
			if fact = p.mirrored(ctx, cube); fact != nil {
				return fact, nil
			}
			if fact, err = p.ProveEmpty(ctx, cube); err == nil || ctx.Err() != nil {
				return fact, ctx.Err()
			}
			p.failed[key.String()] = err
		}
		return nil, &Open{obligation.Name, cube, err}
	})
}

// Knows reports whether the facts found so far close an obligation.
func (p *Prover) Knows(ctx context.Context, obligation proof.Obligation) bool {
	_, err := p.ledger.Close(ctx, obligation.Empty(), nil)
	return err == nil
}

// Facts closes the obligations and returns just the facts that this takes.
func (p *Prover) Facts(ctx context.Context, obligations proof.Obligations) ([]proof.Fact, error) {
	var facts []proof.Fact
	listed := map[*proof.Fact]bool{}
	for obligation, err := range obligations {
		if err != nil {
			return nil, err
		}
		used, err := p.Prove(ctx, obligation)
		if err != nil {
			return nil, err
		}
		for _, fact := range used {
			if !listed[fact] {
				listed[fact], facts = true, append(facts, *fact)
			}
		}
	}
	return facts, nil
}

// ProveEmpty returns a fact about some of the constraints. The first should be the negated goal.
func (p *Prover) ProveEmpty(ctx context.Context, cube []model.Constraint) (*proof.Fact, error) {
	region := p.Scaling.Region(cube...)
	components := region.Components()
	for _, rows := range components {
		if fact, err := combine(ctx, region, rows, 1); err == nil {
			return fact, nil
		}
	}
	failure := ErrInhabited
	for _, rows := range components {
		// The goal often needs only what is known of its own variables.
		groups := [][]int{rows}
		if near := region.Within(rows, region.G[rows[0]].Vars()); len(near) < len(rows) {
			groups = [][]int{near, rows}
		}
		for _, group := range groups {
			if _, inhabited := region.Inhabit(group, p.Scaling.Origin()); inhabited {
				continue
			}
			fact, err := p.refuteRows(ctx, region, group)
			if err == nil || ctx.Err() != nil {
				return fact, ctx.Err()
			}
			failure = err
		}
	}
	return nil, failure
}

// combine lets floating point choose the products, and exact arithmetic weigh them.
func combine(ctx context.Context, region *numeric.Region, rows []int, degree int) (*proof.Fact, error) {
	factors := region.Contradiction(rows, degree)
	if factors == nil {
		return nil, farkas.ErrNone
	}
	return farkas.ProveEmpty(ctx, region.System, factors)
}

func (p *Prover) refuteRows(ctx context.Context, region *numeric.Region, rows []int) (*proof.Fact, error) {
	degree := 0
	var singles [][]int
	for _, i := range rows {
		degree, singles = max(degree, region.G[i].Degree()), append(singles, []int{i})
	}
	if degree <= 1 {
		// Floating point could not tell, and the exact program is complete.
		fact, err := farkas.ProveEmpty(ctx, region.System, singles)
		if errors.Is(err, farkas.ErrNone) {
			err = ErrInhabited
		}
		return fact, err
	}
	rows = region.Essential(rows)
	// Over many variables, products of a higher degree than the constraints cost more than a sum of squares.
	highest, postponed := min(degree+1, maxProductDegree), degree < maxProductDegree && region.Dimension(rows) > fewVariables
	for d := 2; d < highest || d == highest && !postponed; d++ {
		if fact, err := combine(ctx, region, rows, d); err == nil {
			return fact, nil
		}
	}
	fact, failure := p.bySquares(ctx, region, rows)
	if failure != nil && postponed {
		if fact, err := combine(ctx, region, rows, highest); err == nil {
			return fact, nil
		}
	}
	return fact, failure
}

func (p *Prover) bySquares(ctx context.Context, region *numeric.Region, rows []int) (*proof.Fact, error) {
	// The sum-of-squares prover wants the goal last.
	var cube []model.Constraint
	for _, i := range region.Support(rows) {
		if i != rows[0] {
			cube = append(cube, region.Cube[i])
		}
	}
	return sos.ProveEmpty(ctx, append(cube, region.Cube[rows[0]]), p.Scaling)
}
