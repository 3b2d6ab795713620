// Package smtlib writes obligations for an SMT solver, so that a second tool can confirm them without the proof's facts.
package smtlib

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Writer writes the obligations of one proof.
type Writer struct {
	problem *model.Problem
	facts   []assumed
	// Inexact names the functions and numbers that some script so far could not state.
	Inexact []string
	// InexactScripts counts those scripts.
	InexactScripts int
}

// NewWriter takes from the facts only what they show about functions that a solver cannot be given.
func NewWriter(ctx context.Context, problem *model.Problem, facts []proof.Fact) *Writer {
	w := &Writer{problem: problem}
	for k := range facts {
		if assumptions := assumptionsOf(ctx, &problem.System, &facts[k]); len(assumptions) > 0 {
			w.facts = append(w.facts, assumed{facts[k].Constraints, assumptions})
		}
	}
	return w
}

// Script returns a script that is unsat only if the obligation holds. The converse is true too, unless the script says
// that it leaves a function free. Variables have the numbers of the proof format, and a comment gives the user's name of each.
func (w *Writer) Script(obligation proof.Obligation) string {
	empty := obligation.Empty()
	assumptions := w.assumptionsFor(empty)
	vars := empty.Vars()
	for _, a := range assumptions {
		vars = append(vars, a.set.Vars()...)
	}
	terms := w.problem.TermsIn(vars)
	defined := define(&w.problem.System, terms)

	var text strings.Builder
	fmt.Fprintf(&text, "; Claim: %s.\n", obligation.Name)
	if len(defined.inexact) > 0 {
		w.Inexact = slices.Compact(slices.Sorted(slices.Values(slices.Concat(w.Inexact, defined.inexact))))
		w.InexactScripts++
		fmt.Fprintf(&text, "; %s\n", Caveat(defined.inexact))
	}
	fmt.Fprintf(&text, "(set-logic %s)\n", defined.logic())
	for _, v := range slices.Concat(w.problem.Leaves(vars), terms) {
		fmt.Fprintf(&text, "(declare-const %s Real) ; %s\n", variable(v), w.problem.Name(v))
	}
	for _, command := range defined.commands {
		fmt.Fprintln(&text, command)
	}
	for _, a := range assumptions {
		fmt.Fprintf(&text, "(assert %s) ; ASSUMED, %s\n", condition(a.set), a.reason)
	}
	for _, conjunct := range empty.Conjuncts() {
		fmt.Fprintf(&text, "(assert %s)\n", condition(conjunct))
	}
	return text.String() + "(check-sat)\n"
}

// Caveat says what a solver's answer is worth, where some functions are left free.
func Caveat(inexact []string) string {
	return "An SMT solver cannot be given " + strings.Join(inexact, ", ") + ". It knows only the lines marked ASSUMED, " +
		"which hyperbarrier has checked. So unsat rests on those, and sat refutes nothing."
}

// FiniteCaveat says why a finite-state proof has no script.
const FiniteCaveat = "The proof goes through the states of a finite system, which only hyperbarrier has done. " +
	"It assumes no set to be empty, so there is nothing for an SMT solver to confirm."

// CoverCaveat says what the scripts of a proof with a cover leave out.
const CoverCaveat = "The proof has a cover, which only hyperbarrier has checked. The scripts state what the cover assumes, " +
	"so unsat for all of them does not by itself show the formula."

func variable(v poly.Var) string { return fmt.Sprint("v", v) }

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

func piecewise(f model.Piecewise) string {
	if f.Split == nil {
		return polynomial(f.Value)
	}
	return fmt.Sprintf("(ite %s %s %s)", condition(f.Split.If), piecewise(f.Split.Then), piecewise(f.Split.Else))
}

func number(x *big.Rat) string {
	text := new(big.Int).Abs(x.Num()).String() + ".0"
	if !x.IsInt() {
		text = fmt.Sprintf("(/ %s %s.0)", text, x.Denom())
	}
	if x.Sign() < 0 {
		return "(- " + text + ")"
	}
	return text
}

func polynomial(p poly.Poly) string {
	var terms []string
	for monomial, coefficient := range p.Terms() {
		factors := []string{number(coefficient)}
		for v, exponent := range monomial.Powers() {
			for range exponent {
				factors = append(factors, variable(v))
			}
		}
		terms = append(terms, apply("*", "1.0", factors))
	}
	return apply("+", "0.0", terms)
}
