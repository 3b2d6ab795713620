// Package smtlib writes obligations for an SMT solver, so that a second tool can confirm them without the proof's facts.
package smtlib

import (
	"fmt"
	"math/big"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Script returns a script in the logic QF_NRA that is unsat just if the obligation holds. Variables have the
// numbers of the proof format, and a comment gives the user's name of each.
func Script(problem *model.Problem, obligation proof.Obligation) string {
	var text strings.Builder
	empty := obligation.Empty()
	fmt.Fprintf(&text, "; Claim: %s.\n(set-logic QF_NRA)\n", obligation.Name)
	for _, v := range empty.Vars() {
		fmt.Fprintf(&text, "(declare-const v%d Real) ; %s\n", v, problem.Name(v))
	}
	for _, conjunct := range empty.Conjuncts() {
		fmt.Fprintf(&text, "(assert %s)\n", condition(conjunct))
	}
	return text.String() + "(check-sat)\n"
}

// apply writes an operator with any number of operands. With none it is the neutral element.
func apply(operator, neutral string, operands []string) string {
	switch len(operands) {
	case 0:
		return neutral
	case 1:
		return operands[0]
	}
	return "(" + operator + " " + strings.Join(operands, " ") + ")"
}

func condition(set model.Set) string {
	if c := set.Constraint(); set.Kind() == model.Basic {
		return fmt.Sprintf("(%s %s 0.0)", strings.Replace(c.Signs().String(), "==", "=", 1), polynomial(c.Poly()))
	}
	var parts []string
	for _, part := range set.Parts() {
		parts = append(parts, condition(part))
	}
	if set.Kind() == model.Union {
		return apply("or", "false", parts)
	}
	return apply("and", "true", parts)
}

// polynomial takes one with integer coefficients, as that of a constraint is.
func polynomial(p poly.Poly) string {
	var terms []string
	for monomial, coefficient := range p.Terms() {
		factors := []string{new(big.Int).Abs(coefficient.Num()).String() + ".0"}
		if coefficient.Sign() < 0 {
			factors[0] = "(- " + factors[0] + ")"
		}
		for v, exponent := range monomial.Powers() {
			for range exponent {
				factors = append(factors, fmt.Sprint("v", v))
			}
		}
		terms = append(terms, apply("*", "1.0", factors))
	}
	return apply("+", "0.0", terms)
}
