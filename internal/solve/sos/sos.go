// Package sos searches for sum-of-squares identities in floating point and rounds them to exact facts.
//
// Nothing here is trusted: a rounded fact leaves the package only after proof.Fact.Check has accepted it.
package sos

import "errors"

// Reasons for which a search fails. None of them says that the claim is false.
var (
	ErrInfeasible = errors.New("infeasible: no sum-of-squares certificate was found")
	ErrRounding   = errors.New("rounding: the numerical certificate could not be made exact")
	ErrTooLarge   = errors.New("the sum-of-squares program is too large")
)

// Limits on one program. Its rows are the monomials whose coefficients it matches.
const (
	maxRows      = 2000 // of one identity
	maxTotalRows = 4000
	maxEntries   = 4_000_000
	maxDegree    = 64
	maxTerms     = 50_000 // of one polynomial, after a substitution
)

// monomialCount is the number of monomials up to a degree. It is a float, so that it cannot overflow.
func monomialCount(vars, degree int) float64 {
	count := 1.0
	for k := 1; k <= degree; k++ {
		count = count * float64(vars+k) / float64(k)
	}
	return count
}

// evenDegree is the least degree of a sum of squares that can match the given one.
func evenDegree(degree int) int { return max(2, degree+degree%2) }
