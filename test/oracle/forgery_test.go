package oracle

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/test/property"
)

// damages replace one match of a pattern, within the part of a proof file that follows a key. A "#" is a small number.
var damages = []struct {
	kind, key, pattern string
	replacements       []string
}{
	{"coefficient", `"facts"`, `"(weight|constant)":"-?`, []string{`"$1":"-`, `"$1":"#`}},
	{"coefficient", "", `([-+] )\d+( [<>=])`, []string{`$1#$2`, `${0}=`}},
	{"comparison", "", ` [<>=]+ 0"`, []string{` < 0"`, ` <= 0"`, ` == 0"`, ` >= 0"`, ` != 0"`}},
	{"set", "", `"[^"]* 0"`, []string{`{"all":[]}`, `{"any":[]}`}},
	{"variable", "", `v\d+`, []string{`v#`}},
	{"witness", `"witnesses"`, `\{"value":"[^"]*"\}|\{\}`, []string{`{"value":"#"}`, `{"value":"v#"}`, `{"value":"v# + 1"}`}},
	{"witness", "", `"trace":\d+`, []string{`"trace":#`}},
	{"edge", "", `"(from|to)":\d+`, []string{`"$1":#`}},
	{"guard", "", `"atom":\d+`, []string{`"atom":#`}},
	{"guard", "", `,"negated":true`, []string{``}},
	{"guard", "", `"guard":\[(\[[^\]]*\],?)*\]`, []string{`"guard":[]`, `"guard":[[]]`}},
	{"acceptance", "", `"(accepting|fin|inf)":\[[\d,]*\]`, []string{`"$1":[]`, `"$1":[#]`}},
	{"cut", "", `"(dead|from|avoid|within|falls)":\[([\d,]+)\]`, []string{`"$1":[]`, `"$1":[#]`, `"$1":[$2,#]`}},
	{"rank", `"ranks"`, `"by":"[^"]*"`, []string{`"by":"0"`, `"by":"-1"`}},
	{"direction", "", `"(holds|negation)":`, []string{`"holds":`, `"negation":`}},
	{"run", `"counterexample"`, `"-?[\d/]+"`, []string{`"#"`, `"-#"`, `"#/4"`}},
	{"run", "", `"(cycle|repeat|bits)":\d+`, []string{`"$1":#`}},
}

// forged returns a changed copy of a proof, and the kind of the change. It returns nil if the change does not apply.
func forged(d property.Dice, valid *proof.Proof) (*proof.Proof, string) {
	withFacts, damage := *valid, property.Pick(d, damages...)
	if damage.key != `"facts"` {
		withFacts.Facts = nil
	}
	document, _ := proof.Marshal(&withFacts)
	text, pattern := string(document), regexp.MustCompile(damage.pattern)
	from := strings.Index(text, damage.key)
	matches := pattern.FindAllStringIndex(text[max(from, 0):], 50)
	if from < 0 || len(matches) == 0 {
		return nil, ""
	}
	match, replacement := property.Pick(d, matches...), strings.ReplaceAll(property.Pick(d, damage.replacements...), "$1#", "${1}#")
	replaced := pattern.ReplaceAllString(text[from+match[0]:from+match[1]], strings.ReplaceAll(replacement, "#", fmt.Sprint(d.IntN(6))))
	p, err := proof.Unmarshal([]byte(text[:from+match[0]] + replaced + text[from+match[1]:]))
	if err != nil {
		return nil, ""
	}
	if p.Facts == nil {
		p.Facts = valid.Facts
	}
	if a := p.Holds; a != nil && d.IntN(8) == 0 {
		a.Barriers, a.Ranks, a.Invariants = a.Barriers[:len(a.Barriers)/2], a.Ranks[:len(a.Ranks)/2], nil
		return p, "dropped obligation"
	}
	return p, damage.kind
}

// counterfeiter tries forgeries on one manifest. Damage alone mostly breaks an identity, so it also supplies
// a true fact for every obligation that has one.
type counterfeiter struct {
	*plan.Plan
	facts *prover.Prover
	holds bool
}

func newCounterfeiter(d property.Dice, spec *v1alpha1.HyperVerificationSpec, holds bool) *counterfeiter {
	p, err := plan.New(context.Background(), spec)
	if err != nil {
		d.Fatalf("%+v: %v", spec, err)
	}
	return &counterfeiter{p, prover.New(p.Problem()), holds}
}

func (c *counterfeiter) try(d property.Dice, valid *proof.Proof, count int, kinds map[string]int) {
	for count > 0 {
		p, kind := forged(d, valid)
		if p == nil {
			continue
		}
		ctx, cancel := context.WithTimeout(context.Background(), 50*time.Millisecond)
		if facts, err := c.facts.Facts(ctx, p.Obligations(ctx, c.Problem())); err == nil {
			p.Facts = facts
		}
		cancel()
		if err := proof.Check(context.Background(), c.Problem(), p); err == nil && p.Refutes() == c.holds {
			document, _ := proof.Marshal(p)
			d.Fatalf("the checker accepts a false proof about %+v:\n%s", c.Problem(), document)
		}
		count, kinds[kind] = count-1, kinds[kind]+1
	}
}

func report(t *testing.T, kinds map[string]int, least int) {
	total := 0
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		total += kinds[kind]
	}
	if t.Logf("%d forgeries were rejected: %v", total, kinds); len(kinds) < least {
		t.Errorf("only %d kinds of field were changed", len(kinds))
	}
}

// neighbour changes one entry of the table, or the initial set.
func (c claim) neighbour(d property.Dice) claim {
	c.next = slices.Clone(c.next)
	if x := d.IntN(len(c.next)); d.IntN(3) > 0 {
		c.next[x] = slices.Clone(c.next[x])
		c.next[x][d.IntN(len(c.next[x]))] = d.IntN(len(c.next))
	} else {
		c.initial = slices.Compact(slices.Sorted(slices.Values(append(subset(d, len(c.next)), property.Pick(d, c.domain...)))))
	}
	return c
}

func TestForgedProofsOfFiniteSystemsAreRejected(t *testing.T) {
	kinds := map[string]int{}
	property.Check(t, 25, 500, func(d property.Dice) {
		c := randomClaim(d)
		for range 20 {
			if other := c.neighbour(d); other.holds() != c.holds() {
				if valid := verify(c.spec()).Proof; valid != nil {
					newCounterfeiter(d, other.spec(), other.holds()).try(d, valid, 40, kinds)
				}
				return
			}
		}
	})
	report(t, kinds, 9)
}

func TestForgedProofsOfTheCasesAreRejected(t *testing.T) {
	specs, kinds := readSpecs(t, "testdata/cases"), map[string]int{}
	type pair struct {
		valid    *proof.Proof
		opposite *v1alpha1.HyperVerificationSpec
	}
	var pairs []pair
	for _, names := range [][2]string{
		{"room-robustness", "room-robustness-tight"}, {"boundary-closed", "boundary-open"}, {"leak-bounded", "leak-visible"}, {"march", "march-stalls"},
		{"bias-hidden", "bias-exposed"}, {"follow", "follow-blind"}, {"flip-recurs", "flip-persists"}, {"vehicle-opacity", "vehicle-position-seen"},
	} {
		var proofs [2]*proof.Proof
		for k, name := range names {
			conclusion, _ := local.Verify(t.Context(), specs[name], nil)
			if proofs[k] = conclusion.Proof; conclusion.Verdict != verdicts[k == 0] {
				text, _ := json.Marshal(specs[name])
				t.Fatalf("%s is %s: %s", name, conclusion.Verdict, text)
			}
		}
		pairs = append(pairs, pair{proofs[0], specs[names[1]]}, pair{proofs[1], specs[names[0]]})
	}
	property.Check(t, 40, 600, func(d property.Dice) {
		p := property.Pick(d, pairs...)
		newCounterfeiter(d, p.opposite, p.valid.Refutes()).try(d, p.valid, 10, kinds)
	})
	report(t, kinds, 11)
}
