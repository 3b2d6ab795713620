package lang

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// Advice that the parser and the reader of the syntax trees both give.
const (
	NextValueAdvice = `; "X" applies to a condition, and the next value of a state is written x'[p]`
	TraceAdvice     = "; a name takes its trace in square brackets, as in x[p]"
	PastAdvice      = "; past operators are not supported, so say it with future ones, or keep the past in a state"
)

// IsPastOperator reports whether other tools read a letter as an operator about the past.
func IsPastOperator(name string) bool {
	return slices.Contains([]string{"Y", "Z", "O", "H", "S", "T"}, name)
}

// words are what other languages write for an operator. They are names here.
var words = map[string]string{"and": "&&", "or": "||", "not": "!", "implies": "->", "iff": "<->", "always": "G", "eventually": "F", "until": "U"}

// calledBare are the functions that books write without brackets, as in sin x.
var calledBare = []string{"sin", "cos", "tan", "atan", "tanh", "exp", "log", "ln", "sqrt"}

// strays gives the fix for some characters that are not part of the language.
var strays = map[rune]string{
	'“': `; YAML needs plain quotes, "like these"`, '‘': `; YAML needs plain quotes, "like these"`, '%': "; write a share as a decimal, such as 0.05, and a remainder as mod(a, n)",
	':': `; a quantifier ends in a point, as in "forall p.", a range is written 1..N, and a time bound G[0,5]`,
	'√': "; write sqrt(a)", '±': "; write an interval as x in [-1, 1]",
}

// traceSuffix matches the ways in which other checkers put a name on a trace: {x}_A and "x"_A.
var traceSuffix = regexp.MustCompile(`^(?:\{([^{}]{1,64})\}|"([^"]{1,64})")_\{?([\pL\pN]+'*)`)

// suffixAdvice says how to write the name on a trace with which a text starts, if it does.
func suffixAdvice(text string) string {
	match := traceSuffix.FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	name, isName := AsName(match[1] + match[2])
	if !isName {
		name = "x"
	}
	return fmt.Sprintf("; a name takes its trace in square brackets, as in %s[%s]", name, match[3])
}

// strayAdvice guesses what was meant by the character with which a text starts, which is not part of the language.
func strayAdvice(text string) string {
	stray, _ := utf8.DecodeRuneInString(text)
	return cmp.Or(suffixAdvice(text), strays[stray])
}

// advice guesses what was meant where a token cannot stand.
func (p *parser) advice(t token) string {
	var before token
	if p.at > 0 {
		before = p.tokens[p.at-1]
	}
	for _, word := range []token{t, before} {
		if operator := words[strings.ToLower(word.text)]; operator != "" {
			return `; write "` + operator + `" for "` + word.text + `"`
		}
	}
	if t.kind == endToken {
		return ""
	}
	if advice := p.temporalAdvice(before, t); advice != "" {
		return advice
	}
	return p.symbolAdvice(before, t)
}

// temporalAdvice is for a fault that comes of a temporal operator, or of what was meant for one.
func (p *parser) temporalAdvice(before, t token) string {
	afterOperand := before.isOperandOr(")") || before.text == "]"
	switch {
	case p.source[t.start:t.end] == "<>" && afterOperand:
		return `; write "!=" for unequal`
	case p.temporal && t.text == "X" && !afterOperand, !p.temporal && before.text == "X" && t.kind == nameToken:
		return NextValueAdvice
	case !p.temporal && (t.kind == symbolToken && IsTemporalOperator(t.text) || IsTemporalOperator(before.text) && t.kind == nameToken):
		return "; temporal operators stand only in the formula"
	case !p.temporal:
		return ""
	case IsPastOperator(before.text) || afterOperand && IsPastOperator(t.text) && !p.ahead(1).followsName():
		return PastAdvice
	case p.at > 3 && before.text == "]" && p.tokens[p.at-2].kind == numberToken && IsTemporalOperator(p.tokens[p.at-4].text):
		return "; a time bound has two ends, as in G[0,5]"
	case before.kind == nameToken && LeadingOperators(before.text) == len(before.text):
		return fmt.Sprintf("; %q is one of your names here, so put a space between temporal operators", before.text)
	}
	return ""
}

func (p *parser) symbolAdvice(before, t token) string {
	switch {
	case before.kind == numberToken && t.text == "," && p.ahead(1).kind == numberToken:
		return "; write decimals with a point"
	case t.isQuantifier():
		return "; all quantifiers stand at the start of the formula"
	case before.text == "==" && (t.text == ">" || t.text == "<"):
		return `; write "->" for an implication, and ">=" or "<=" for a comparison`
	case t.text == "||" && p.source[t.start:t.end] == "|":
		return "; write abs(x) for |x|"
	case t.text == "'":
		return "; a prime stands straight after the name of a state, as in x'[p], and a transpose is written transpose(x)"
	case p.at > 1 && p.tokens[p.at-2].isQuantifier():
		return `; each trace has a quantifier and a point of its own, as in "forall p. forall q."`
	case t.text == "." && before.kind == nameToken:
		return TraceAdvice
	case t.text == ";":
		return `; give each equation a list item of its own, and join conditions with "&&"`
	case t.text == "{":
		return cmp.Or(suffixAdvice(p.source[t.start:]), `; use round brackets, since a set in braces stands only after "in"`)
	case t.text == "for":
		return `; a loop stands in [ ], sum( ), all( ) or any( ), or after an equation`
	}
	return p.operandAdvice(before, t)
}

// operandAdvice is for two operands with no operator between them.
func (p *parser) operandAdvice(before, t token) string {
	switch {
	case t.text == "mod" && p.ahead(1).text != "(":
		return "; write mod(a, n)"
	case t.text == "(" && p.at > 2 && p.tokens[p.at-2].text == "^" && slices.Contains(calledBare, p.tokens[p.at-3].text):
		return fmt.Sprintf("; a power stands after the call, as in %s(a)^2", p.tokens[p.at-3].text)
	case t.isOperandOr("(") && slices.Contains(calledBare, before.text):
		return fmt.Sprintf("; a function takes its argument in round brackets, as in %s(a)", before.text)
	case t.isOperandOr("(") && (before.isOperandOr(")") || before.text == "]"):
		return `; write a product with "*", and join conditions with "&&"`
	}
	return ""
}

func (t token) isQuantifier() bool { return t.text == "forall" || t.text == "exists" }

func (t token) isOperandOr(bracket string) bool {
	return t.kind == nameToken || t.kind == numberToken || t.text == bracket
}
