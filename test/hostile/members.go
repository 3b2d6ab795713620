package hostile

import (
	"fmt"
	"strings"
)

// term is the variable of a proof's k-th term on the first trace, and ground that of one which reads no trace.
func term(k int) int   { return 1<<21 + 64*k }
func ground(k int) int { return term(k) + 63 }

func repeated(item string, count int) string { return strings.Repeat(item+",", count-1) + item }

// dense has so many monomials in the first two states.
func dense(count int) string {
	const perPower = 100
	return each(count, " + ", func(k int) string { return fmt.Sprintf("v0^%d*v1^%d", k/perPower, k%perPower) })
}

// proofsWithTerms have terms of their own, lemmas or boxes.
func proofsWithTerms() []Input {
	with := func(terms, members string) string { return `{"format":1,"terms":[` + terms + `],` + members + `}` }
	fact := func(terms, members string) string { return with(terms, `"facts":[{`+members+`}]`) }
	sine := func(argument string) string {
		return `{"kind":"call","function":"sin","arguments":["` + argument + `"]}`
	}
	lemma := func(rule, members string, terms ...int) string {
		return fmt.Sprintf(`{"rule":%q,"terms":[%s]%s}`, rule, each(len(terms), ",", func(k int) string { return fmt.Sprint(terms[k]) }), members)
	}
	const pis, layer = 2000, 600
	sumOf := func(count int, variable func(int) int) string {
		return each(count, " + ", func(k int) string { return fmt.Sprint("v", variable(k)) })
	}
	everyState := sumOf(64, func(k int) int { return k/4*8 + k%4 })
	return []Input{
		{"many terms", fact(repeated(`{"kind":"pi"}`, 20_000), ""), "more terms than the limit of 16384"},
		{"terms that read many terms", fact(repeated(sine(everyState), layer)+","+repeated(sine(sumOf(layer, term)), 200), ""), "more often than the limit"},
		{"a term that reads itself", fact(sine(fmt.Sprint("v", term(0))), ""), "reads a later step or term"},
		{"a lemma about no term", fact("", `"lemmas":[`+lemma("definition", "", 1<<62)+`]`), "is no term"},
		{"many lemmas about a long term", fact(sine(dense(5000)), `"lemmas":[`+repeated(lemma("congruence", "", term(0), term(0)), 1000)+`]`), "multiplications"},
		{"a long end on a long term", fact(sine(dense(15_000)), `"lemmas":[`+lemma("bounds", `,"low":"1/`+strings.Repeat("7", 19_000)+`"`, term(0))+`]`), "64 MiB"},
		{"a bound that is never settled", fact(sine("v0"), `"lemmas":[`+lemma("bounds", `,"below":"-v0^12 - 1/2"`, term(0))+","+lemma("bounds", `,"below":"-1/2"`, term(0))+`]`), "is not shown to keep its bound"},
		{"facts within facts", fact("", strings.Repeat(`"cases":[{`, 4000)+strings.Repeat("}]", 4000)), "nest deeper than 32"},
		{"many long pis", with(repeated(`{"kind":"pi"}`, pis), `"counterexample":{"starts":[["`+sumOf(pis, ground)+`","0","0","0"]],"steps":[{"inputs":[[]]}],"bits":8192}`), "multiplications"},
		{"a deep tree of boxes", fact("", `"constraints":["v0^4 + 1 <= 0"],"boxes":{"tree":[`+repeated("0", 100_000)+`]}`), "deeper than 2048"},
		{"a weight past the floats", fact("", `"constraints":["v0 > 0"],"boxes":{"sums":[[{"of":0,"by":1e999}]]}`), "1e999"},
	}
}

// covers are for an automaton that accepts everything.
func covers() []Input {
	const (
		automaton = `"automaton":{"states":2,"edges":[{"from":0,"to":1,"guard":[[]]},{"from":1,"to":1,"guard":[[{"atom":0}],[{"atom":0,"negated":true}]]}],"accepting":[1]}`
		axis      = `{"var":0,"form":"v0","high":"1"}`
		start     = `"states":[0],"starts":[{"chart":{"axes":[` + axis + `]},"tree":[-2]}]`
	)
	cover := func(members ...string) string {
		return `{"format":1,"holds":{` + automaton + `,"cover":{` + strings.Join(members, ",") + `}}}`
	}
	charts := func(chart string, count int) string {
		return `"charts":[` + repeated(chart, count) + `],"edges":[[],[` + numbered(count, ",", "#") + `]]`
	}
	plan := func(steps int) string { return fmt.Sprintf(`"plans":[{"steps":%d}]`, steps) }
	halved := func(times int) string {
		return fmt.Sprintf(`{"axes":[{"var":1,"form":"v1","high":"1","halvings":%d}]}`, times)
	}
	tree := "-2"
	for range 13 {
		tree = "1," + tree + "," + tree
	}
	copies := `"states":[` + repeated("0", 64) + `],"starts":[{"chart":{"axes":[` + axis + `]},"tree":[-2]}]`
	return []Input{
		{"a long plan", cover(start, charts("{}", 1), plan(1<<40)), "1 to 16384 steps"},
		{"many cuts", cover(start, charts("{}", 1), `"plans":[{"steps":1,"cuts":60}]`), "0 to 6 cuts"},
		{"many charts", cover(start, charts("{}", 1000), plan(1)), "256 charts"},
		{"a repeated chart", cover(start, `"charts":[{}],"edges":[[],[`+repeated("0", 100_000)+`]]`, plan(1)), "lists more than 256 charts"},
		{"a long case", cover(start, charts(`{"case":[`+numbered(10_000, ",", `"v0 + # > 0"`)+`]}`, 1), plan(1)), "more than 256 axes"},
		{"a long end of an axis", cover(start, charts(`{"axes":[{"var":1,"form":"v1","high":"1/`+strings.Repeat("7", 19_000)+`"}]}`, 1), plan(1)), "4096 bits"},
		{"many halvings", cover(start, charts(halved(1<<62), 1), plan(1)), "10 halvings"},
		{"fronts that multiply", cover(start, charts(halved(1), 1), plan(100)), "1024 branches"},
		{"many large fronts", cover(copies, charts(halved(5), 1), plan(3)), "keep more than"},
		{"a large rest in many charts", cover(start, charts("{}", 200), plan(1), `"rest":{"set":"`+dense(5000)+` > 0"}`), "charts together keep more than"},
		{"a rest in many states", cover(start, charts("{}", 1), plan(1), `"rest":{"states":[`+repeated("1", 100_000)+`]}`), "more states than the automaton"},
		{"a deep tree of cells", cover(start, charts("{}", 1), plan(1), `"box":[{"Low":0,"High":1}],"cells":[`+repeated("0", 100_000)+`]`), "depth 256"},
		{"a state that is no variable", cover(`"states":[9223372036854775807]`, charts("{}", 1)), "no current state"},
		{"cells that all meet", cover(
			`"states":[0,1],"starts":[{"chart":{"axes":[`+axis+`,{"var":1,"form":"v1","high":"1"}]},"tree":[-2]}]`,
			charts(halved(0), 1), plan(1), `"box":[{"Low":-1,"High":2},{"Low":0,"High":1}],"cells":[`+tree+`]`), "33554432 arcs"},
	}
}
