package smtlib

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// mostPaired is the most calls of one function that are compared pair by pair. That keeps a script in QF_NRA, which
// solvers decide; past it the pairs would be too many, and the function is declared.
const mostPaired = 64

// isExact reports whether arithmetic can say what a term computes from its arguments.
func isExact(term model.Term) bool {
	return term.Kind == model.Shared || term.Kind == model.Quotient || term.Function == interval.Sqrt || term.Function == interval.Floor
}

func functionOf(term model.Term) string { return cmp.Or(string(term.Function), string(term.Kind)) }

// definitions is what a script says of its terms.
type definitions struct {
	commands []string
	// inexact names the functions and numbers that it leaves free.
	inexact                   []string
	hasIntegers, hasFunctions bool
}

func define(system *model.System, terms []poly.Var) definitions {
	var d definitions
	calls := map[string][]call{}
	for _, v := range terms {
		term, _ := system.Term(v)
		c := call{value: variable(v)}
		for _, argument := range term.Arguments {
			c.arguments = append(c.arguments, polynomial(argument))
		}
		switch {
		case term.Kind == model.Shared:
			d.addf("(assert (= %s %s))", c.value, piecewise(term.Value))
		case term.Kind == model.Quotient:
			d.addf("(assert (or (= %[3]s 0.0) (= (* %[1]s %[3]s) %[2]s)))", c.value, c.arguments[0], c.arguments[1])
		case term.Function == interval.Sqrt:
			d.addf("(assert (or (< %[2]s 0.0) (and (>= %[1]s 0.0) (= (* %[1]s %[1]s) %[2]s))))", c.value, c.arguments[0])
		case term.Function == interval.Floor:
			d.addf("(assert (= %s (to_real (to_int %s))))", c.value, c.arguments[0])
			d.hasIntegers = true
		default:
			d.inexact = append(d.inexact, functionOf(term))
		}
		if len(c.arguments) > 0 && term.Function != interval.Floor {
			calls[functionOf(term)] = append(calls[functionOf(term)], c)
		}
	}
	for _, function := range slices.Sorted(maps.Keys(calls)) {
		d.addCongruence(function, calls[function])
	}
	slices.Sort(d.inexact)
	d.inexact = slices.Compact(d.inexact)
	return d
}

func (d *definitions) addf(format string, values ...any) {
	d.commands = append(d.commands, fmt.Sprintf(format, values...))
}

// call is a term as the script writes it.
type call struct {
	value     string
	arguments []string
}

// addCongruence says that equal arguments give equal values, which holds outside the domain too.
func (d *definitions) addCongruence(function string, calls []call) {
	if len(calls) > mostPaired {
		d.hasFunctions = true
		d.addf("(declare-fun the-%s (%s) Real)", function, strings.Join(slices.Repeat([]string{"Real"}, len(calls[0].arguments)), " "))
		for _, c := range calls {
			d.addf("(assert (= %s (the-%s %s)))", c.value, function, strings.Join(c.arguments, " "))
		}
		return
	}
	for k, c := range calls {
		for _, earlier := range calls[:k] {
			var same []string
			for i, argument := range c.arguments {
				same = append(same, fmt.Sprintf("(= %s %s)", earlier.arguments[i], argument))
			}
			d.addf("(assert (=> %s (= %s %s)))", apply("and", "true", same), earlier.value, c.value)
		}
	}
}

func (d *definitions) logic() string {
	switch {
	case d.hasIntegers && d.hasFunctions:
		return "ALL"
	case d.hasIntegers:
		return "QF_NIRA"
	case d.hasFunctions:
		return "QF_UFNRA"
	}
	return "QF_NRA"
}
