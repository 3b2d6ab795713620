package lang

import (
	"slices"
	"strings"
)

// LeadingOperators counts the letters X, F and G with which a word starts.
func LeadingOperators(word string) int {
	return len(word) - len(strings.TrimLeft(word, strings.Join(unaryTemporal, "")))
}

// unglue splits the operators off each word that is still to be read.
func (p *parser) unglue(glue Glue) {
	tokens := slices.Clone(p.tokens[:p.at])
	for i := p.at; i < len(p.tokens); i++ {
		t := p.tokens[i]
		isTrace := i > 0 && p.tokens[i-1].text == "["
		if t.kind != nameToken || isTrace || len(t.text) < 2 || LeadingOperators(t.text) == 0 {
			tokens = append(tokens, t)
			continue
		}
		count := glue(t.text, p.tokens[i+1].followsName() && !opensBounds(p.tokens[i+1:]))
		for k := range count {
			tokens = append(tokens, symbol(t.text[k:k+1], t.start+k, t.start+k+1))
		}
		if rest := t.text[count:]; rest != "" {
			tokens = append(tokens, wordToken(rest, t.start+count, t.end))
		}
	}
	p.tokens = tokens
}
