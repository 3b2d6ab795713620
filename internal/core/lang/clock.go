package lang

import "slices"

// tick is an index in time after a name, as in x(k+1) or x[t].
type tick struct {
	clock string
	// offset is -1, 0 or 1, and length is the number of tokens.
	offset, length int
}

func readTick(tokens []token) (tick, bool) {
	texts := make([]string, 5)
	for i, t := range tokens[:min(len(tokens), len(texts))] {
		texts[i] = t.text
	}
	closing := map[string]string{"(": ")", "[": "]"}[texts[0]]
	switch {
	case closing == "" || tokens[1].kind != nameToken:
	case texts[2] == closing:
		return tick{texts[1], 0, 3}, true
	case texts[2] == "+" && texts[3] == "1" && texts[4] == closing:
		return tick{texts[1], 1, 5}, true
	case texts[2] == "-" && texts[3] == "1" && texts[4] == closing:
		return tick{texts[1], -1, 5}, true
	}
	return tick{}, false
}

// dropClock rewrites x(k+1) = f(x(k)), and x(k) = f(x(k-1)), as x' = f(x). A lone x[k] on the left is a trace.
func (p *parser) dropClock() {
	if p.peek().kind != nameToken {
		return
	}
	left, indexed := readTick(p.tokens[1:])
	if !indexed || left.offset < 0 || left.offset == 0 && p.tokens[1].text == "[" {
		return
	}
	// In x[i+1]' = ... and dx[i+1]/dt = ..., the bracket is an index.
	if after := p.ahead(1 + left.length).text; after == "'" || after == "/" {
		return
	}
	kept := []token{p.tokens[0], symbol("'", p.tokens[1].start, p.tokens[left.length].end)}
	for rest := p.tokens[1+left.length:]; len(rest) > 0; rest = rest[1:] {
		name := rest[0]
		kept = append(kept, name)
		if name.kind != nameToken || slices.Contains([]string{"abs", "min", "max"}, name.text) {
			continue
		}
		if right, indexed := readTick(rest[1:]); indexed && right.clock == left.clock {
			if right.offset != left.offset-1 {
				p.stop(Errorf(name.start, "the right side may read only the step just before the left; give an earlier or later value a state of its own"))
				return
			}
			kept[len(kept)-1].clocked = true
			rest = rest[right.length:]
		}
	}
	// With no earlier step on the right, y(k) = 2*x is more likely an output than a state.
	if left.offset == 0 && len(kept) == len(p.tokens)-left.length+1 {
		p.stop(Errorf(kept[0].start, "an equation gives the next value of a state, as %s' = ...; write an output out where it is used", kept[0].text))
		return
	}
	p.tokens = kept
}
