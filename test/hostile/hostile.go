// Package hostile writes manifests and proofs that are small, or cheap to make, and past a limit.
package hostile

import (
	"fmt"
	"slices"
	"strings"
)

// Input is a manifest, or a proof about Base, with words that its refusal must have.
type Input struct{ Name, Text, Refusal string }

// Base is a valid manifest.
const Base = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: base}
spec:
  system:
    dynamics: ["a' = a/2", "b' = b", "c' = c", "d' = d"]
    initial: 0 <= a <= 1
  formula: forall p. G a[p] <= 2
`

func each(count int, separator string, item func(k int) string) string {
	items := make([]string, count)
	for k := range items {
		items[k] = item(k)
	}
	return strings.Join(items, separator)
}

func numbered(count int, separator, format string) string {
	return each(count, separator, func(k int) string {
		return strings.NewReplacer("#", fmt.Sprint(k), "@", fmt.Sprint(k+1)).Replace(format)
	})
}

func changed(old, replacement string) string { return strings.Replace(Base, old, replacement, 1) }

// Specs are valid YAML, and small enough for an API server.
func Specs() []Input {
	with := func(lines string) string { return changed("  formula:", lines+"\n  formula:") }
	return []Input{
		{"a high power", changed("a/2", "(a+b+c+d)^200"), "degree is above the limit of 64"},
		{"a tower of exponentials", changed("a/2", "exp(exp(exp(99)))"), "past the limit of 1e+300"},
		{"a long exponent", changed("a/2", "1e999999999"), "exponent is past the limit of 400"},
		{"many digits", changed("a/2", strings.Repeat("9", 10_000)), "limit of 400 digits"},
		{"a tower of powers", changed("a/2", "9^9^9^9"), "limit of 16384"},
		{"a tower of constants", with("  constants:\n    - k0 = 3\n" + numbered(60, "\n", "    - k@ = k#*k#")), "limit of 16384 bits"},
		{"a chain of constants", with("  constants:\n" + numbered(200, "\n", "    - k# = k@") + "\n    - k200 = 1"), "nested deeper than the limit of 100"},
		{"doubling predicates", with("  predicates:\n    h0: a > 0\n" + numbered(60, "\n", "    h@: h# <-> h#")), "limit of 2097152 terms"},
		{"many brackets", changed("a/2", strings.Repeat("(", 100_000)+"a"+strings.Repeat(")", 100_000)), "nesting is deeper than the limit of 200"},
		{"nested chains", changed("    initial:", "    inputs: 0 <= "+strings.Repeat("if 0 <= ", 40)+"w"+strings.Repeat(" <= 1 then 0 else 1", 40)+" <= 1\n    initial:"), "limit of"},
		{"many functions", changed("a/2", "sum(sin(i*a) for i in 1..60000)"), "than the limit of 16384"},
		{"a range of a billion", changed("a/2", "sum(a for i in 1..1e9)"), "range is longer than the limit of 65536"},
		{"nested ranges", changed("a/2", "sum(a for i in 1..60000 for j in 1..60000)"), "limit of 2097152 terms"},
		{"a large matrix", with("  constants:\n    - v = [i for i in 1..1000]\n    - M = outer(v, v)"), "more entries than the limit of 65536"},
		{"a long vector", changed("    initial:", "    inputs: w in Real^60000\n    initial:"), "at most 10000 states and inputs"},
		{"doubling functions", changed("    initial:", "    definitions:\n      - f0(z) = z\n"+numbered(60, "\n", "      - f@(z) = f#(z) + f#(z)")+"\n      - u = f60([a, b])\n    initial:"), "limit of 2097152 terms"},
		{"a long time bound", changed("G a", "G[0,1e9] a"), "limit of 2000 steps"},
		{"many time bounds", changed("G a[p] <= 2", "all(F[0,2000 - i] G[i,2000] a[p] <= 2 for i in 1..1000)"), "the automaton is past a limit"},
		{"many traces", changed("forall p.", numbered(100, " ", "forall p#.")), "limit of 16"},
		{"many atoms", changed("G a[p] <= 2", numbered(100, " || ", "G a[p] <= #")), "more than 64 atoms"},
		{"many automaton states", changed("G a[p] <= 2", numbered(40, " || ", "G a[p] <= #")), "the automaton is past a limit"},
	}
}

// Files are refused before they reach a spec.
func Files() []Input {
	return []Input{
		{"a large file", Base + strings.Repeat("#", 9<<20), "limit of 8 MiB"},
		{"many nodes", Base + "x: [" + strings.Repeat("1,", 3<<20) + "]", "lines and punctuation marks"},
		{"deep YAML", Base + "x: " + strings.Repeat("[", 100_000) + strings.Repeat("]", 100_000), "depth"},
		{"multiplying aliases", Base + "x0: &x0 [1]\n" + numbered(40, "\n", "x@: &x@ [*x#, *x#, *x#]"), "aliases or nesting expand past the limit"},
		{"a long string", changed("a/2", strings.Repeat("a+", 1<<18)+"a"), "longer than the limit of 262144 bytes"},
		{"many long strings", changed(`"b' = b"`, numbered(60, ", ", `"x#' = `+strings.Repeat("a+", 60_000)+`a"`)), "longer than the limit of 2 MiB"},
		{"long sums", changed(`"b' = b"`, `"b' = b", `+numbered(16, ", ", `"x#' = `+strings.Repeat("a+b+", 30_000)+`a"`)), "300000 operators"},
		{"many states", changed(`"b' = b"`, numbered(15000, ", ", `"x#' = 0"`)), "at most 10000 states"},
	}
}

// Proofs are about Base.
func Proofs() []Input {
	const edges = `{"from":0,"to":1,"guard":[[]]},{"from":1,"to":1,"guard":[[]]}`
	holds := func(members string) string {
		return `{"format":1,"holds":{"automaton":{"states":2,"edges":[` + edges + `],"accepting":[1]},` + members + `}}`
	}
	fact := func(members string) string { return `{"format":1,"facts":[{` + members + `}]}` }
	wide := numbered(2000, " + ", "v#")
	return slices.Concat(proofsWithTerms(), covers(), []Input{
		{"a large proof", strings.Repeat(" ", 65<<20), "more than 64 MiB"},
		{"many facts", `{"format":1,"facts":[` + strings.Repeat("{},", 10<<20) + "{}]}", "objects, strings and terms"},
		{"nested sets", holds(`"reach":` + strings.Repeat(`{"any":[{"all":[`, 2000) + strings.Repeat("]}]}", 2000)), "nested deeper than the limit"},
		{"nested cases", holds(`"dead":[0],"invariants":[{"all":[]},{"all":[` + numbered(20_000, ",", `{"any":["v0 + # > 0","v1 + # > 0"]}`) + "]}]"), "nested ones"},
		{"a long guard", strings.Replace(holds(`"dead":[0]`), "[[]]", "[["+strings.Repeat(`{"atom":0},`, 2<<20)+`{"atom":0}]]`, 1), "past a limit"},
		{"copied guards", strings.NewReplacer(
			`"to":1,"guard":[[]]}]`, `"to":1,"guard":[`+strings.Repeat("[],", 2_000_000)+"[]]}]", `"accepting"`, `"rabin":[`+numbered(16, ",", `{"inf":[1]}`)+`],"accepting"`,
		).Replace(holds(`"dead":[0]`)), "limit"},
		{"a repeated edge", holds(`"ranks":[{"within":[` + strings.Repeat("1,", 100_000) + "1]}]"), "names an edge twice"},
		{"a large rank", holds(`"ranks":[{"within":[1],"falls":[1],"by":"1","values":[{},{"split":{"if":{"all":[` + numbered(30_000, ",", `"v0 + @ > 0"`) + `]},"then":{},"else":{}}}]}]`), "more than 65536 terms"},
		{"a large Gram matrix", fact(`"terms":[{"basis":[` + numbered(4000, ",", `"v#"`) + `],"squares":[{"weight":"1","row":[` + numbered(4000, ",", "@") + "]}]}]"), "past a limit"},
		{"a large product", fact(`"constraints":["` + wide + ` > 0"],"positive":[0,0,0]`), "past a limit"},
		{"a high degree", fact(`"constraints":["v0^200 > 0"],"positive":[0,0]`), "a degree above 256"},
		{"a long number", fact(`"terms":[{"constant":"` + strings.Repeat("7", 1<<20) + `"}]`), "digits"},
		{"many denominators", fact(`"constraints":["` + numbered(5000, " + ", "1/1000@*v#") + ` > 0"]`), "denominator"},
		{"many steps", `{"format":1,"counterexample":{"starts":[["0","0","0","0"]],"steps":[{"inputs":[[]],"repeat":999999999}],"bits":64}}`, "131072 steps"},
		{"a long tail", `{"format":1,"counterexample":{"starts":[["0","0","0","0"]],"tail":[` + numbered(100_000, ",", `{"inputs":[[]]}`) + `],"bits":64}}`, "1024 phases"},
	})
}
