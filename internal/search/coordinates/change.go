// Package coordinates writes a problem in the states that its own text suggests, and without those that nothing
// reads. The searches scale, round and guess state by state, so they do best where each bound is on one state. What
// they find is written back, and proved again, in the user's states.
package coordinates

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// Change leads from a given problem to its natural one in two steps: the states are replaced by as many linear forms,
// and then the idle ones are dropped.
type Change struct {
	// Natural means the same as the given problem.
	Natural *model.Problem
	// wide is the problem after the first step. It numbers its variables as the given one does.
	given, wide *model.Problem
	basis       basis
	// kept lists the states and inputs of the wide problem that the natural one has, by Coordinate.Index.
	kept []int
}

// Find returns the change to the natural coordinates of a problem, unless it has them already.
func Find(given *model.Problem) (*Change, bool) {
	c := &Change{given: given}
	c.basis, c.wide = sparsest(given)
	c.kept = readVariables(c.wide)
	if !c.isMixed() && !c.drops() {
		return nil, false
	}
	var err error
	c.Natural, err = c.narrowed()
	return c, err == nil
}

func (c *Change) isMixed() bool { return c.wide != c.given }

func (c *Change) drops() bool { return len(c.kept) < c.given.Width() }

// Into writes a set in the natural states. What it says of idle ones is lost.
func (c *Change) Into(set model.Set) model.Set {
	return set.Map(c.basis.into).Relaxed(c.isKept).Map(c.narrow)
}

// Back writes a set in the given states.
func (c *Change) Back(set model.Set) model.Set { return set.Map(c.PolyBack) }

// PolyBack does the same for a polynomial.
func (c *Change) PolyBack(p poly.Poly) poly.Poly { return c.basis.back(c.widen(p)) }

// isKept reports whether a variable of the wide problem reads no idle state.
func (c *Change) isKept(v poly.Var) bool {
	return !slices.ContainsFunc(c.wide.Leaves([]poly.Var{v}), func(leaf poly.Var) bool {
		return !slices.Contains(c.kept, c.wide.Coordinate(leaf).Index)
	})
}

func (c *Change) narrow(p poly.Poly) poly.Poly { return p.Rename(c.narrowVar) }

func (c *Change) widen(p poly.Poly) poly.Poly { return p.Rename(c.widenVar) }

// layout numbers the variables as the natural problem does.
func (c *Change) layout() *model.System {
	return &model.System{States: c.wide.States[:len(c.kept)-len(c.wide.Inputs)], Inputs: c.wide.Inputs}
}

// narrowVar leaves a term as it is, since its number does not depend on the states.
func (c *Change) narrowVar(v poly.Var) poly.Var {
	if model.IsTerm(v) {
		return v
	}
	at := c.wide.Coordinate(v)
	at.Index = slices.Index(c.kept, at.Index)
	return c.layout().Var(at)
}

func (c *Change) widenVar(v poly.Var) poly.Var {
	if model.IsTerm(v) {
		return v
	}
	at := c.layout().Coordinate(v)
	at.Index = c.kept[at.Index]
	return c.wide.Var(at)
}
