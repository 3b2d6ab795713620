package model

import (
	"maps"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// A text is multiplied out into polynomial pieces if that stays within the limits, since sums of squares can use those
// best. Otherwise it is read again, and its parts become shared terms.

// smallProduct is the most pairs of terms that are multiplied out in a text that shares its parts.
const smallProduct = 256

// Fork returns a scope in which further texts can be read, and add their terms, without changing this one.
func (s *Scope) Fork() *Scope {
	fork := *s
	fork.System.Terms = slices.Clip(s.System.Terms)
	fork.termNumbers = maps.Clone(s.termNumbers)
	return &fork
}

// reading reads a text about some traces, and keeps its terms. Once one text has had to share, all later ones do.
func (s *Scope) reading(prefix []Trace, read func(*reader) error) error {
	fork := s.Fork()
	r := fork.over(prefix)
	err := read(r)
	if err != nil && r.couldShare && !s.shares {
		fork = s.Fork()
		fork.shares = true
		err = read(fork.over(prefix))
	}
	*s = *fork
	return err
}

// sharing returns an operand as one variable, if that is wanted and the text shares its parts.
func (r *reader) sharing(n *lang.Node, v *value, wanted bool) (*value, error) {
	r.couldShare = r.couldShare || wanted
	if !wanted || !r.scope.shares {
		return v, nil
	}
	return r.shared(n, v)
}

// operands shares each of two operands that is wanted.
func (r *reader) operands(n *lang.Node, left, right *value, wanted func(*value) bool) (_, _ *value, err error) {
	if left, err = r.sharing(n, left, wanted(left)); err != nil {
		return nil, nil, err
	}
	right, err = r.sharing(n, right, wanted(right))
	return left, right, err
}

func hasPieces(v *value) bool { return v.kind != polynomial }

// isLongBranch reports whether a branch would make each "if" above it costly, as in a long table.
func isLongBranch(v *value) bool {
	const fewPieces = 8
	return v.size().leaves > fewPieces || hasPieces(v) && v.size().terms > smallProduct
}

// swells reports whether a factor would make a product with so many other terms long.
func swells(factor *value, others int) bool {
	terms := factor.poly.Len()
	return hasPieces(factor) || terms > 1 && (factor.poly.Degree() > 1 || terms*others > smallProduct)
}
