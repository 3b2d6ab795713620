package proof

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Fact is a conjunction of constraints with a body that shows it to have no solution: the first that it has of boxes,
// cases or lemmas, and an identity.
//
// Write constraint i as g_i >= 0, g_i > 0 or g_i == 0 (model.Constraint.Oriented) and apply the
// changes to every g_i, in order. The identity is
//
//	product of g_i over Positive + sum of Terms + sum of Multiples = 0.
//
// At a solution the first part would be positive, the second at least 0, and the third 0.
type Fact struct {
	Constraints []model.Constraint `json:"constraints"`
	Changes     []Change           `json:"changes,omitempty"`
	// Positive lists strict constraints, perhaps with repeats. The empty product is 1.
	Positive  []int      `json:"positive,omitempty"`
	Terms     []Term     `json:"terms,omitempty"`
	Multiples []Multiple `json:"multiples,omitempty"`
	// Cases are facts that close every case of the constraints and the Lemmas.
	Lemmas []Lemma `json:"lemmas,omitempty"`
	Cases  []Fact  `json:"cases,omitempty"`
	Boxes  *Boxes  `json:"boxes,omitempty"`
}

// Change replaces Var by Value, in a way that keeps a solution if there is one. Either Value is a
// nonzero constant times Var plus terms without Var, which can be undone; or some equality, as the
// earlier changes left it, is a constant multiple of Var - Value.
type Change struct {
	Var   poly.Var  `json:"var"`
	Value poly.Poly `json:"value"`
}

// Term is a sum of squares, Constant plus Squares, times the product of the constraints in Factors.
// Its Gram matrix over Basis is stored in factors, so it is symmetric by its form, and positive
// semidefinite if no weight is negative.
type Term struct {
	Factors  []int       `json:"factors,omitempty"`
	Constant poly.Number `json:"constant,omitzero"`
	Basis    []poly.Poly `json:"basis,omitempty"`
	Squares  []Square    `json:"squares,omitempty"`
}

// Square is Weight times the square of the sum of Row[k] * Basis[At[k]]. Without At, it is the sum
// of Row[k] * Basis[k].
type Square struct {
	Weight poly.Number `json:"weight"`
	At     []int       `json:"at,omitempty"`
	Row    []int64     `json:"row"`
}

// Multiple is any polynomial times an equality.
type Multiple struct {
	Of int       `json:"of"`
	By poly.Poly `json:"by"`
}

// Reasons for which a fact is rejected.
var (
	ErrIdentity  = errors.New("the identity does not hold")
	ErrSign      = errors.New("a sign is wrong")
	ErrChange    = errors.New("a change of variable could lose a solution")
	ErrMalformed = errors.New("the proof is malformed")
)

// CheckIn returns nil only if the constraints have no common solution, given what the system's terms stand for.
func (f *Fact) CheckIn(ctx context.Context, system *model.System) error {
	if f.Boxes != nil {
		return f.Boxes.Check(ctx, system, f.Constraints)
	}
	if len(f.Lemmas) > 0 || len(f.Cases) > 0 {
		return f.checkCases(ctx, system)
	}
	return f.Check(ctx)
}

// Check returns nil only if the identity holds. The constraints then have no common solution, whatever their
// variables stand for.
func (f *Fact) Check(ctx context.Context) error {
	work := &budget{ctx: ctx}
	g, err := f.changed(work)
	if err != nil {
		return err
	}
	var sum poly.Sum
	positive, err := product(work, g, f.Positive)
	if err != nil {
		return err
	}
	for _, i := range f.Positive {
		if !f.Constraints[i].IsStrict() {
			return fmt.Errorf("%w: constraint %d is not strict, so it may be 0", ErrSign, i)
		}
	}
	sum.Add(positive)
	for i := range f.Terms {
		if err := f.Terms[i].addTo(&sum, work, g); err != nil {
			return fmt.Errorf("term %d: %w", i, err)
		}
	}
	for _, m := range f.Multiples {
		if m.Of < 0 || m.Of >= len(g) || !f.Constraints[m.Of].IsEquality() {
			return fmt.Errorf("%w: constraint %d is not an equality, so its multiple has no known sign", ErrSign, m.Of)
		}
		if err := work.addProduct(&sum, m.By, g[m.Of]); err != nil {
			return err
		}
	}
	if rest := sum.Poly(); !rest.IsZero() {
		return fmt.Errorf("%w: it leaves %.80s", ErrIdentity, rest)
	}
	return nil
}

// changed returns the oriented constraints after all the changes.
func (f *Fact) changed(work *budget) ([]poly.Poly, error) {
	g := make([]poly.Poly, len(f.Constraints))
	for i, c := range f.Constraints {
		if !c.IsStrict() && !c.IsEquality() && c.Signs() != model.NonNegative && c.Signs() != model.NonPositive {
			return nil, fmt.Errorf("%w: constraint %d does not fix a sign", ErrSign, i)
		}
		g[i] = c.Oriented()
	}
	rewriting := poly.NewRewriting(g)
	for k, change := range f.Changes {
		keeps, err := f.keepsSolutions(work, change, rewriting)
		if err != nil {
			return nil, err
		}
		if !keeps {
			return nil, fmt.Errorf("%w: change %d", ErrChange, k)
		}
		if err := work.rewrite(rewriting, change); err != nil {
			return nil, err
		}
	}
	for i := range g {
		var err error
		if g[i], err = work.total(rewriting.Pieces(i)); err != nil {
			return nil, err
		}
	}
	return g, nil
}

func (f *Fact) keepsSolutions(work *budget, change Change, g *poly.Rewriting) (bool, error) {
	if _, invertible := change.Value.Solve(change.Var); invertible {
		return true, nil
	}
	for _, i := range g.Readers(change.Var) {
		if !f.Constraints[i].IsEquality() {
			continue
		}
		equality, err := work.total(g.Pieces(i))
		if err != nil {
			return false, err
		}
		if value, solved := equality.Solve(change.Var); solved && value.Equal(change.Value) {
			return true, nil
		}
	}
	return false, nil
}

func product(work *budget, g []poly.Poly, factors []int) (poly.Poly, error) {
	result := poly.Int(1)
	for _, i := range factors {
		if i < 0 || i >= len(g) {
			return result, fmt.Errorf("%w: there is no constraint %d", ErrMalformed, i)
		}
		var err error
		if result, err = work.mul(result, g[i]); err != nil {
			return result, err
		}
	}
	return result, nil
}

func (t *Term) addTo(sum *poly.Sum, work *budget, g []poly.Poly) error {
	factor, err := product(work, g, t.Factors)
	if err != nil {
		return err
	}
	squares, err := t.expand(work)
	if err != nil {
		return err
	}
	return work.addProduct(sum, squares, factor)
}

// SumOfSquares multiplies out the term's sum of squares.
func (t *Term) SumOfSquares(ctx context.Context) (poly.Poly, error) {
	return t.expand(&budget{ctx: ctx})
}

func (t *Term) expand(work *budget) (poly.Poly, error) {
	if t.Constant.Rat().Sign() < 0 {
		return poly.Poly{}, fmt.Errorf("%w: a constant multiplier is negative", ErrSign)
	}
	gram, err := t.gram(work)
	if err != nil {
		return poly.Poly{}, err
	}
	var sum poly.Sum
	for i, row := range gram.rows {
		var combination poly.Sum
		for j, entry := range row {
			if j != i {
				entry.Lsh(entry, 1)
			}
			if err := work.addProduct(&combination, poly.Constant(new(big.Rat).SetInt(entry)), t.Basis[j]); err != nil {
				return poly.Poly{}, err
			}
		}
		if err := work.addProduct(&sum, t.Basis[i], combination.Poly()); err != nil {
			return poly.Poly{}, err
		}
	}
	squares := sum.Poly().Scale(new(big.Rat).SetFrac(big.NewInt(1), gram.denominator))
	return squares.Add(poly.Constant(t.Constant.Rat())), nil
}
