package model

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Piecewise is a function that is polynomial on each leaf of a decision tree, and so has exactly
// one value everywhere. It is Value unless it has a Split. The zero value is 0.
type Piecewise struct {
	Value poly.Poly `json:"value,omitzero"`
	Split *Split    `json:"split,omitempty"`
}

// Split is Then inside the set If, and Else outside.
type Split struct {
	If   Set       `json:"if"`
	Then Piecewise `json:"then"`
	Else Piecewise `json:"else"`
}

// Piece is one leaf of a piecewise function, with the set on which it applies.
type Piece struct {
	On    Set
	Value poly.Poly
}

// Smooth returns the function that is p everywhere.
func Smooth(p poly.Poly) Piecewise { return Piecewise{Value: p} }

// If returns the function that is inside on the set and outside elsewhere.
func If(set Set, inside, outside Piecewise) Piecewise {
	switch {
	case set.IsEverything():
		return inside
	case set.IsNothing():
		return outside
	}
	return Piecewise{Split: &Split{set, inside, outside}}
}

// Max returns the greatest of some polynomials.
func Max(first poly.Poly, others ...poly.Poly) Piecewise {
	if len(others) == 0 {
		return Smooth(first)
	}
	greatest := make([]Set, len(others))
	for k, other := range others {
		greatest[k] = Where(first.Sub(other), NonNegative)
	}
	return If(And(greatest...), Smooth(first), Max(others[0], others[1:]...))
}

// Expand replaces the polynomial p of each leaf by the function change(p).
func (f Piecewise) Expand(change func(poly.Poly) Piecewise) Piecewise {
	if f.Split == nil {
		return change(f.Value)
	}
	return If(f.Split.If, f.Split.Then.Expand(change), f.Split.Else.Expand(change))
}

// Equal reports whether two functions have the same form.
func (f Piecewise) Equal(g Piecewise) bool {
	if f.Split == nil || g.Split == nil {
		return f.Split == g.Split && f.Value.Equal(g.Value)
	}
	return f.Split.If.Equal(g.Split.If) && f.Split.Then.Equal(g.Split.Then) && f.Split.Else.Equal(g.Split.Else)
}

// Len returns the number of leaves.
func (f Piecewise) Len() int {
	if f.Split == nil {
		return 1
	}
	return f.Split.Then.Len() + f.Split.Else.Len()
}

// Size counts the terms of the conditions and the leaves.
func (f Piecewise) Size() int {
	if f.Split == nil {
		return 1 + f.Value.Len()
	}
	return f.Split.If.Size() + f.Split.Then.Size() + f.Split.Else.Size()
}

// Pieces lists the leaves. Their sets are disjoint and cover everything.
func (f Piecewise) Pieces() []Piece {
	if f.Split == nil {
		return []Piece{{Everything(), f.Value}}
	}
	var pieces []Piece
	for _, piece := range f.Split.Then.Pieces() {
		pieces = append(pieces, Piece{And(f.Split.If, piece.On), piece.Value})
	}
	outside := f.Split.If.Not()
	for _, piece := range f.Split.Else.Pieces() {
		pieces = append(pieces, Piece{And(outside, piece.On), piece.Value})
	}
	return pieces
}

// Where returns the set of points that lie in test(p), for the leaf p that applies there.
func (f Piecewise) Where(test func(poly.Poly) Set) Set {
	if f.Split == nil {
		return test(f.Value)
	}
	return Or(And(f.Split.If, f.Split.Then.Where(test)), And(f.Split.If.Not(), f.Split.Else.Where(test)))
}

// Defines returns the graph of f: the set on which v equals f.
func (f Piecewise) Defines(v poly.Var) Set {
	return f.Where(func(p poly.Poly) Set { return Where(poly.Variable(v).Sub(p), Zero) })
}

// Map replaces each polynomial p, in conditions and leaves, by change(p).
func (f Piecewise) Map(change func(poly.Poly) poly.Poly) Piecewise {
	if f.Split == nil {
		return Smooth(change(f.Value))
	}
	return If(f.Split.If.Map(change), f.Split.Then.Map(change), f.Split.Else.Map(change))
}

// Rename replaces each variable v by rename(v).
func (f Piecewise) Rename(rename func(poly.Var) poly.Var) Piecewise {
	return f.Map(func(p poly.Poly) poly.Poly { return p.Rename(rename) })
}

// Vars lists the variables that occur, in rising order.
func (f Piecewise) Vars() []poly.Var {
	if f.Split == nil {
		return f.Value.Vars()
	}
	vars := slices.Concat(f.Split.If.Vars(), f.Split.Then.Vars(), f.Split.Else.Vars())
	slices.Sort(vars)
	return slices.Compact(vars)
}

// Eval returns the value at a point.
func (f Piecewise) Eval(point func(poly.Var) *big.Rat) *big.Rat {
	switch {
	case f.Split == nil:
		return f.Value.Eval(point)
	case f.Split.If.Contains(point):
		return f.Split.Then.Eval(point)
	}
	return f.Split.Else.Eval(point)
}

// Format writes f exactly in the manifest language, with the given names.
func (f Piecewise) Format(name func(poly.Var) string) string {
	return f.format(func(p poly.Poly) string { return p.Format(name) }, func(s Set) string { return s.Format(name) })
}

func (f Piecewise) format(value func(poly.Poly) string, set func(Set) string) string {
	if f.Split == nil {
		return value(f.Value)
	}
	inside := f.Split.Then.format(value, set)
	if f.Split.Then.Split != nil {
		inside = "(" + inside + ")"
	}
	return "if " + set(f.Split.If) + " then " + inside + " else " + f.Split.Else.format(value, set)
}
