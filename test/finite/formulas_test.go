package finite

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// instance is a claim with its manifest.
type instance struct {
	claim
	spec *v1alpha1.HyperVerificationSpec
}

// size bounds an instance.
type size struct {
	// states is by the number of traces.
	states map[int]int
	inputs []int
}

var shapes = []string{"AA", "EE", "AAA", "EEE", "AE", "AE", "AE", "AE", "AE", "AE", "EA", "EA", "EA", "AAE", "AAE", "AEE", "EAA", "EEA"}

func randomInstance(seed int, limit size) instance {
	d := dice{rand.New(rand.NewPCG(uint64(seed), 0))}
	shape := pick(d, shapes...)
	draw := func() *written {
		states, inputs := 2+d.IntN(limit.states[len(shape)]-1), pick(d, limit.inputs...)
		const bystander = 4
		if states < 2*bystander || inputs > 2 || !d.oneIn(4) {
			return randomSystem(d, states, inputs)
		}
		w := randomSystem(d, states/bystander, inputs)
		w.addBystander(d, bystander)
		return w
	}
	i := instance{spec: &v1alpha1.HyperVerificationSpec{}}
	i.spec.Predicates = map[string]string{"a": "ina == 1", "b": "inb > 0"}
	pool := []*written{draw()}
	if d.oneIn(4) {
		pool = append(pool, draw())
		i.spec.Systems = map[string]v1alpha1.System{"s0": pool[0].text, "s1": pool[1].text}
	} else {
		i.spec.System = pool[0].text
	}
	for trace, kind := range shape {
		own := trace % len(pool)
		i.prefix = append(i.prefix, quantifier{kind == 'E', &pool[own].system})
		i.spec.Formula += fmt.Sprintf("%s %c", map[rune]string{'A': "forall", 'E': "exists"}[kind], 'p'+trace)
		if len(pool) > 1 {
			i.spec.Formula += fmt.Sprint(" in s", own)
		}
		i.spec.Formula += ". "
	}
	i.body = author{d, i.prefix}.body()
	i.spec.Formula += i.body.String()
	return i
}

// author draws bodies for a prefix.
type author struct {
	dice
	prefix []quantifier
}

// body is a pattern or a random formula. A pattern is a task for the last trace, so it is negated if that is universal.
func (a author) body() *formula {
	if a.oneIn(4) {
		return a.random(3)
	}
	last := len(a.prefix) - 1
	body := a.pattern(a.IntN(last), last)
	if last > 1 {
		body = apply(pick(a.dice, "&&", "&&", "||", "->"), a.pattern(0, 1+a.IntN(last)), a.pattern(1, last))
	}
	if !a.prefix[last].exists && a.prefix[0].exists {
		return apply("!", body)
	}
	return body
}

// chain applies unary operators, the last one first.
func chain(operators string, f *formula) *formula {
	for _, op := range slices.Backward([]rune(operators)) {
		f = apply(string(op), f)
	}
	return f
}

// window is G or F over some steps. The oracle has it written out.
func window(op string, first, last int, f *formula) *formula {
	expansion := f
	for range last - first {
		expansion = apply(map[string]string{"G": "&&", "F": "||"}[op], f, apply("X", expansion))
	}
	expansion = chain(strings.Repeat("X", first), expansion)
	expansion.abbreviation = fmt.Sprintf("%s[%d,%d] (%s)", op, first, last, f)
	return expansion
}

// pattern relates an earlier trace p to a later one q, in one of the ways that hyperproperties do.
func (a author) pattern(p, q int) *formula {
	given, answer, alike := a.about(p), a.about(q), a.between(p, q)
	switch a.IntN(10) {
	case 0:
		return chain(pick(a.dice, "G", "XG", "FG", "GF", "F"), alike)
	case 1:
		// Opacity: q looks the same, and has another secret.
		return apply("&&", chain("G", alike), chain(pick(a.dice, "", "F", "GF"), apply("!", a.between(p, q))))
	case 2:
		// Observational determinism.
		return apply("->", chain(pick(a.dice, "", "G", "FG"), a.between(p, q)), chain(pick(a.dice, "G", "FG", "GF"), alike))
	case 3:
		// q foretells p, once.
		return chain(pick(a.dice, "", "X", "XX"), apply("<->", answer, chain(pick(a.dice, "F", "XG", "FG", "GF"), given)))
	case 4, 5:
		// q foretells p, again and again.
		return chain(pick(a.dice, "G", "XG", "FG", "GF"), apply("<->", answer, chain(pick(a.dice, "X", "X", "XX", "F", "G"), given)))
	case 6:
		return apply(pick(a.dice, "<->", "->"), chain(pick(a.dice, "GF", "FG", "F"), given), chain(pick(a.dice, "GF", "FG", "G"), answer))
	case 7:
		// Under fairness, q agrees with p and is fair too.
		return apply("->", chain("GF", given), apply("&&", chain(pick(a.dice, "G", "FG"), alike), chain("GF", answer)))
	case 8:
		return chain("G", apply("->", given, apply(pick(a.dice, "U", "W", "R"), alike, answer)))
	}
	return chain(pick(a.dice, "G", "F", "FG", "GF"), apply(pick(a.dice, "<->", "||"), answer, apply("U", given, a.about(p))))
}

func (a author) random(depth int) *formula {
	if depth == 0 {
		p, q := a.IntN(len(a.prefix)), a.IntN(len(a.prefix))
		if p == q {
			return a.about(p)
		}
		return a.between(p, q)
	}
	if a.oneIn(8) {
		first := a.IntN(2)
		return window(pick(a.dice, "G", "F"), first, first+1+a.IntN(2), a.random(depth-1))
	}
	if a.oneIn(2) {
		return apply(pick(a.dice, "G", "G", "F", "F", "X", "!"), a.random(depth-1))
	}
	return apply(pick(a.dice, "&&", "||", "->", "<->", "U", "R", "W"), a.random(depth-1), a.random(a.IntN(depth)))
}

// about is an atom on one trace.
func (a author) about(trace int) *formula {
	s := a.prefix[trace].system
	return &formula{atom: pick(a.dice,
		atom{left: term{name: "a", trace: trace}},
		atom{left: term{name: "a", trace: trace}},
		atom{left: term{name: "b", trace: trace}},
		atom{term{name: "u", trace: trace}, term{constant: pick(a.dice, s.inputs...)}, "=="},
		atom{term{name: "u", trace: trace}, term{constant: pick(a.dice, s.inputs...)}, "!="},
		atom{term{name: "x", trace: trace}, term{constant: pick(a.dice, s.values...)}, "<="},
	)}
}

// between compares one name on two traces.
func (a author) between(p, q int) *formula {
	name := pick(a.dice, "o", "o", "o", "u", "x")
	relation := pick(a.dice, "==", "==", "==", "<=", "<=", "!=", "<")
	return &formula{atom: atom{term{name: name, trace: p}, term{name: name, trace: q}, relation}}
}
