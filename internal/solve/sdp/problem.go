// Package sdp solves semidefinite programs in floating point, by a primal-dual interior-point method.
//
// The primal problem and its dual are
//
//	minimise   <C,X> + c'x + d'z                maximise   b'y
//	subject to <A_i,X> + a_i'x + f_i'z = b_i    subject to C - sum y_i A_i  positive semidefinite
//	           X positive semidefinite                     c - sum y_i a_i >= 0
//	           x >= 0, z free                              d - sum y_i f_i  = 0
//
// where X is block-diagonal. Nothing here is trusted: a solution is a candidate for exact rounding.
package sdp

import (
	"fmt"
	"math"
)

// Problem is a semidefinite program in primal standard form. Solve never changes it.
type Problem struct {
	Blocks      []int // the order of each semidefinite block of X
	Linear      int   // the number of variables x >= 0
	Free        int   // the number of free variables z
	Objective   Form  // minimised
	Constraints []Constraint
}

// Constraint demands that Form equal RHS. Constraints may be empty or linearly dependent.
type Constraint struct {
	Form
	RHS float64
}

// Form is a sparse linear function of (X, x, z). Its parts come in any order, and repeats add up.
type Form struct {
	Entries []Entry // coefficients of X
	Linear  []Term  // coefficients of x
	Free    []Term  // coefficients of z
}

// Entry sets both (Row, Col) and (Col, Row) of a symmetric coefficient matrix, counting from 0.
// So an entry off the diagonal adds 2 * Value * X[Row][Col] to the form: give one triangle only.
type Entry struct {
	Block, Row, Col int
	Value           float64
}

// Term is the coefficient of one scalar variable, counting from 0.
type Term struct {
	Index int
	Value float64
}

// validate reports the first size, index or number that makes no sense.
func (p *Problem) validate() error {
	if p.Linear < 0 || p.Free < 0 {
		return fmt.Errorf("negative number of variables: %d linear, %d free", p.Linear, p.Free)
	}
	for k, n := range p.Blocks {
		if n < 0 {
			return fmt.Errorf("block %d has negative order %d", k, n)
		}
	}
	if err := p.validateForm(&p.Objective); err != nil {
		return fmt.Errorf("objective: %w", err)
	}
	for i := range p.Constraints {
		c := &p.Constraints[i]
		if !finite(c.RHS) {
			return fmt.Errorf("constraint %d: right-hand side is %v", i, c.RHS)
		}
		if err := p.validateForm(&c.Form); err != nil {
			return fmt.Errorf("constraint %d: %w", i, err)
		}
	}
	return nil
}

func (p *Problem) validateForm(f *Form) error {
	for _, e := range f.Entries {
		if e.Block < 0 || e.Block >= len(p.Blocks) {
			return fmt.Errorf("block %d does not exist: there are %d", e.Block, len(p.Blocks))
		}
		if n := p.Blocks[e.Block]; min(e.Row, e.Col) < 0 || max(e.Row, e.Col) >= n {
			return fmt.Errorf("entry (%d, %d) lies outside block %d of order %d", e.Row, e.Col, e.Block, n)
		}
		if !finite(e.Value) {
			return fmt.Errorf("entry (%d, %d) of block %d is %v", e.Row, e.Col, e.Block, e.Value)
		}
	}
	if err := validateTerms("linear", f.Linear, p.Linear); err != nil {
		return err
	}
	return validateTerms("free", f.Free, p.Free)
}

func validateTerms(kind string, terms []Term, count int) error {
	for _, t := range terms {
		if t.Index < 0 || t.Index >= count {
			return fmt.Errorf("%s variable %d does not exist: there are %d", kind, t.Index, count)
		}
		if !finite(t.Value) {
			return fmt.Errorf("coefficient of %s variable %d is %v", kind, t.Index, t.Value)
		}
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
