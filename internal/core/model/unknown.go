package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// unknown is the fault of a name that nothing declares. The likely roles are those that fit its place.
func (r *reader) unknown(n *lang.Node, likely ...role) error {
	return lang.Errorf(n.Start, "unknown name %q%s", n.Text, r.nameAdvice(n, likely))
}

func (r *reader) nameAdvice(n *lang.Node, likely []role) string {
	if cut := strings.LastIndexByte(n.Text, '_'); cut > 0 && r.names[n.Text[:cut]] != nil && r.binds(n.Text[cut+1:]) {
		return fmt.Sprintf("; a name takes its trace in square brackets, as in %s[%s]", n.Text[:cut], n.Text[cut+1:])
	}
	if r.binds(n.Text) {
		return lang.TraceAdvice
	}
	for k := lang.LeadingOperators(n.Text); k > 0 && len(r.prefix) > 0; k-- {
		if r.names[n.Text[k:]] != nil {
			return fmt.Sprintf("; if %s is an operator, put a space after it", n.Text[:k])
		}
	}
	var fitting, others []string
	for _, name := range slices.Sorted(maps.Keys(r.names)) {
		switch as := r.names[name].role; {
		case as == constantRole && slices.ContainsFunc(n.Subscripts, func(s []*lang.Node) bool { return r.traceIn(s) != "" }):
		case slices.Contains(likely, as):
			fitting = append(fitting, name)
		default:
			others = append(others, name)
		}
	}
	return wordAdvice(n.Text) + cmp.Or(Suggest(n.Text, fitting), Suggest(n.Text, others))
}

// traceInSystem is the fault of an unknown name in square brackets where there are no traces.
func traceInSystem(n *lang.Node, name string) error {
	return lang.Errorf(n.Start, "a system describes one run, so %q takes no trace here; leave out [%s]. %s", n.Text, name, indexAdvice(name))
}

// unboundTrace is the fault of an unknown name in square brackets in a formula. A further quantifier is the last
// thing to suggest, since it makes a valid formula with another meaning.
func (r *reader) unboundTrace(n *lang.Node, name string) error {
	var bound []string
	for _, trace := range r.prefix {
		bound = append(bound, "["+trace.Name+"]")
	}
	advice := fmt.Sprintf(`write %s, or add "forall %s." for one more run`, strings.Join(bound, " or "), name)
	if d := r.names[n.Text]; d != nil && (d.shape.count() > 1 || d.value.count() > 1) {
		advice += ". " + indexAdvice(name)
	}
	return lang.Errorf(n.Start, "no quantifier binds the trace %q; %s", name, advice)
}

// twoTraces is the fault of x[i][p] where nothing defines i, and of x[p][q].
func (r *reader) twoTraces(n *lang.Node, first, second string) error {
	for _, name := range []string{first, second} {
		if !r.binds(name) && (len(r.prefix) > 0 || name == first) {
			return lang.Errorf(n.Start, "%q takes one trace, and has [%s] and [%s]. %s", n.Text, first, second, indexAdvice(name))
		}
	}
	return lang.Errorf(n.Start, "%q has two traces, %s and %s; leave one out", n.Text, first, second)
}

// indexAdvice is for a name in square brackets that may be meant as an index.
func indexAdvice(name string) string {
	if spellsPi(name) {
		return "The number " + name + " is no index, since it is not whole"
	}
	return fmt.Sprintf(`If %s is an index, make it a constant, or add "for %[1]s in 1..N"`, name)
}

func (r *reader) binds(trace string) bool {
	return slices.ContainsFunc(r.prefix, func(t Trace) bool { return t.Name == trace })
}

// isFunction reports whether a call is of something that can be called.
func (r *reader) isFunction(call *lang.Node) bool {
	_, known := builtIn[call.Text]
	return known || call.Text == "hold" || isQuantified(call) || r.has(call, functionRole)
}

// unknownFunction is the fault of any other call.
func (r *reader) unknownFunction(n *lang.Node) error {
	argument := n.Operands[0]
	known := slices.Sorted(maps.Keys(builtIn))
	for _, d := range r.declared(functionRole) {
		known = append(known, d.at.Text)
	}
	advice := `define it in system.definitions, or write a product with "*"`
	// Short names are all near one another, as sin is to min.
	if len(n.Text) > len("sin") {
		advice += Suggest(n.Text, known)
	}
	switch spelling, isForeign := foreignCallAdvice(n.Text); {
	case r.names[n.Text] != nil && argument.Kind == lang.Name && r.binds(argument.Text):
		advice = fmt.Sprintf("a name takes its trace in square brackets, as in %s[%s]", n.Text, argument.Text)
	case r.names[n.Text] != nil:
		advice = `write a product with "*" and an entry as x[1], and join conditions with "&&"`
	case n.Text == "X" || strings.EqualFold(n.Text, "next"):
		advice = "the next value of a state is written x'[p] in the formula, and x' in a predicate"
	case isForeign:
		advice = spelling + ", or define it in system.definitions"
	}
	return lang.Errorf(n.Start, "unknown function %q: %s", n.Text, advice)
}

// Suggest returns `; did you mean "x"?` for the known name nearest to a misspelt one, if any is near.
func Suggest(name string, known []string) string {
	const longest = 64
	best, least := "", min(3, 1+utf8.RuneCountInString(name)/2+len(name)%2)
	for _, candidate := range known {
		if max(len(name), len(candidate)) > longest {
			continue
		}
		if d := typos(strings.ToLower(name), strings.ToLower(candidate)); d < least {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// typos is the edit distance, in which two neighbours that have changed places may count as one slip.
func typos(written, meant string) int {
	least, letters := levenshtein.ComputeDistance(written, meant), []rune(written)
	// A swap is two edits, so it can save only one. Names that are further apart are never suggested.
	for k := 1; k < len(letters) && 1 < least && least <= 3; k++ {
		swapped := slices.Clone(letters)
		swapped[k-1], swapped[k] = swapped[k], swapped[k-1]
		least = min(least, 1+levenshtein.ComputeDistance(string(swapped), meant))
	}
	return least
}
