package lang

import "strings"

// words are what other languages write for an operator. They are names here.
var words = map[string]string{"and": "&&", "or": "||", "not": "!", "implies": "->", "iff": "<->", "always": "G", "eventually": "F", "until": "U"}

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
	switch {
	case t.kind == endToken:
	case before.kind == numberToken && t.text == "," && p.ahead(1).kind == numberToken:
		return "; write decimals with a point"
	case t.isQuantifier():
		return "; all quantifiers stand at the start of the formula"
	case before.text == "==" && (t.text == ">" || t.text == "<"):
		return `; write "->" for an implication, and ">=" or "<=" for a comparison`
	case t.text == "||" && p.source[t.start:t.end] == "|":
		return "; write abs(x) for |x|"
	case t.text == "'":
		return `; a primed name stands only on the left of an equation, and a formula says "X" for the next step`
	case p.temporal && before.kind == nameToken && len(before.text) > 1 && strings.Trim(before.text, "XFG") == "":
		return "; put a space between temporal operators"
	case p.at > 1 && p.tokens[p.at-2].isQuantifier():
		return `; each trace has a quantifier and a point of its own, as in "forall p. forall q."`
	case t.text == "in":
		return "; write an interval as 0 <= x <= 1"
	case t.isOperandOr("(") && before.isOperandOr(")"):
		return `; write a product with "*"`
	}
	return ""
}

func (t token) isQuantifier() bool { return t.text == "forall" || t.text == "exists" }

func (t token) isOperandOr(bracket string) bool {
	return t.kind == nameToken || t.kind == numberToken || t.text == bracket
}
