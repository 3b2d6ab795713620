package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// plant is a case with the given members of a proof file, or with no proof. In it v0 is x[p], and v4 is x[q].
func plant(t *testing.T, verdict v1alpha1.Verdict, formula, members string) Case {
	t.Helper()
	c := Case{HyperVerification: &v1alpha1.HyperVerification{}}
	if err := yaml.Unmarshal([]byte(`system: {dynamics: ["x' = x/2 + w"], inputs: 0 <= w <= 1, initial: 0 <= x <= 1}`), &c.Spec); err != nil {
		t.Fatal(err)
	}
	c.Name = "plant"
	c.Spec.Formula = formula
	c.Status.Verdict = verdict
	if members != "" {
		c.Proof = must(proof.Unmarshal([]byte(`{"format":1,` + members + `}`)))
	}
	return c
}

func drawnSection(t *testing.T, c Case) section {
	t.Helper()
	s := section{Case: c}
	if err := s.draw(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s
}

func texts(legend []key) (all []string) {
	for _, entry := range legend {
		all = append(all, entry.Text)
	}
	return all
}

const (
	near = "forall p. exists q. G x[p] - x[q] <= 1"
	// copying proves near, by a witness that copies p, and one barrier.
	copying = `"holds":{"automaton":{"states":3,"accepting":[4],"edges":[
		{"from":0,"to":1,"guard":[[{"atom":0}]]},{"from":0,"to":2,"guard":[[{"atom":0,"negated":true}]]},
		{"from":1,"to":1,"guard":[[{"atom":0}]]},{"from":1,"to":2,"guard":[[{"atom":0,"negated":true}]]},{"from":2,"to":2,"guard":[[]]}]},
		"witnesses":[{"trace":1,"start":[{"value":"v0"}],"modes":[{"inputs":[{"value":"v1"}]}]}],
		"dead":[1],"barriers":[{"set":"v0 - v4 <= 0","from":[0],"avoid":[3]}]}`
)

func TestAnArgumentIsDrawnWithItsRunsItsBarrierAndItsCuts(t *testing.T) {
	c := plant(t, v1alpha1.Verified, near, copying)
	pair := &v1alpha1.BarrierSearchSpec{Pairs: []v1alpha1.Pair{{From: "(x[p] - x[q] <= 1)", Avoid: "!(x[p] - x[q] <= 1)"}}}
	c.Searches = []Search{{Title: "too late", Spec: pair, Outcome: v1alpha1.OutcomeCancelled}, {Title: "the pair", Spec: pair, Outcome: v1alpha1.OutcomeFound}}
	s := drawnSection(t, c)
	var captions, cuts []string
	for _, f := range s.Runs.Figures {
		captions = append(captions, f.Caption)
	}
	if !slices.Equal(captions, []string{"x[p] - x[q]", "x", "w"}) || !slices.Contains(texts(s.Runs.Legend), "trace q, the witness") {
		t.Errorf("the runs show %q, with %q", captions, texts(s.Runs.Legend))
	}
	if len(s.Slices) != 1 || s.Slices[0].Caption != "Barrier 1" || len(s.Slices[0].Legend) != 3 {
		t.Errorf("got %d slices, or one that lacks a set", len(s.Slices))
	}
	for _, edge := range s.Automaton.Edges {
		cuts = append(cuts, edge.Cut+edge.Search)
	}
	if want := []string{"", "No run takes it.", "", "Barrier 1 rules it out after e0.the pair", ""}; !slices.Equal(cuts, want) {
		t.Errorf("got %q, want %q", cuts, want)
	}
}

func TestAPanelHasALineForEachTraceAndTheBoundsOfTheFormula(t *testing.T) {
	c := plant(t, v1alpha1.Inconclusive, "forall p. forall q. G 2*x[q] <= 5", "")
	problem := must(plan.Compile(&c.Spec))
	argument := plant(t, v1alpha1.Verified, near, copying).Proof.Holds
	first := scene{problem: problem, scaling: numeric.NewScaling(problem), argument: argument}.panels()[0]
	if first.caption != "x" || len(first.lines) != 2 || first.lines[0].Value.Format(problem.Name) != "x[p]" || first.lines[1].Value.Format(problem.Name) != "x[q]" {
		t.Errorf("the panel %s has the lines %v", first.caption, first.lines)
	}
	if !slices.Equal(first.levels, []level{{2.5, true}}) {
		t.Errorf("got the levels %v", first.levels)
	}
}

func TestABoundWithPiIsALevelOfItsVariable(t *testing.T) {
	c := plant(t, v1alpha1.Inconclusive, "forall p. G (4*x[p] <= pi && sin(x[p]) <= 0.5 && pi <= 4)", "")
	problem := must(plan.Compile(&c.Spec))
	panels := scene{problem: problem, scaling: numeric.NewScaling(problem), argument: &proof.Argument{Automaton: &automaton.Automaton{}}}.panels()
	if panels[0].caption != "x" || math.Abs(panels[0].levels[0].value-math.Pi/4) > 1e-12 || panels[1].caption != "sin(x[p])" || len(panels) != 3 {
		t.Errorf("got %d panels, first %+v and %+v", len(panels), panels[0], panels[1])
	}
}

func TestALineIsBrokenWhereItsValueIsUnknown(t *testing.T) {
	r := run{steps: []int{0, 1, 2, 3}, points: []numeric.Point{{1}, {2}, {math.NaN()}, {4}}}
	stretches, hasUnknown := r.stretches(func(at numeric.Point) float64 { return at[0] })
	if got := fmt.Sprint(stretches); got != "[[{0 1} {1 2}] [{3 4}]]" || !hasUnknown {
		t.Errorf("got %s, %t", got, hasUnknown)
	}
}

func TestACounterexampleIsDrawnWithItsFailingStep(t *testing.T) {
	c := plant(t, v1alpha1.Violated, "forall p. G x[p] <= 1.6", `"counterexample":{"starts":[["1"]],"bits":64,"steps":[{"inputs":[["1"]],"repeat":3}]}`)
	c.Status.Counterexample = &v1alpha1.Counterexample{Step: 2}
	s := drawnSection(t, c)
	if !slices.Contains(texts(s.Runs.Legend), "step 2, where it fails") || len(s.Slices) > 0 || s.Expected() {
		t.Errorf("got %q and %d slices", texts(s.Runs.Legend), len(s.Slices))
	}
	if dots := strings.Count(string(s.Runs.Figures[0].SVG), "fill:#0072B2"); dots != 3 {
		t.Errorf("three steps have %d dots", dots)
	}
}

func TestAPageHasEveryCaseAndEscapesTheUsersText(t *testing.T) {
	invalid := plant(t, v1alpha1.Invalid, "<script>alert(1)</script>", "")
	working := plant(t, "", near, "")
	page := string(must(Page(t.Context(), []Case{plant(t, v1alpha1.Verified, near, copying), invalid, working}, "v9.9")))
	for _, want := range []string{"3 verifications", "Working", "&lt;script&gt;alert(1)", "Barrier 1", `<svg class="plot"`, "v9.9"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	for _, unwanted := range []string{"<script", "missing", "ZgotmplZ"} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
}

func TestStatesStandInTheOrderOfRunsAndNoTwoEdgesCoincide(t *testing.T) {
	a := plant(t, v1alpha1.Verified, near, copying).Proof.Holds.Automaton
	var d diagram
	for _, edge := range slices.Concat(a.Edges, a.Edges) {
		d.Edges = append(d.Edges, arrow{From: edge.From, To: edge.To})
	}
	d.layOut(a)
	labels := map[[2]float64]bool{}
	for _, edge := range d.Edges {
		labels[[2]float64{edge.X, edge.Y}] = true
	}
	if !slices.Equal(d.States, []node{{0, 0}, {1, spacing}, {2, 2 * spacing}}) || len(labels) != len(d.Edges) {
		t.Errorf("got %+v", d)
	}
}

func TestTheOutlinesOfARingAreItsTwoCircles(t *testing.T) {
	const centre, inner, outer = cells / 2, 20.5, 50.5
	var ring region
	if !ring.isEmpty() {
		t.Error("a region with no positive value is empty")
	}
	for i := range ring.values {
		for j := range ring.values[i] {
			distance := math.Hypot(float64(i-centre), float64(j-centre))
			ring.values[i][j] = min(distance-inner, outer-distance)
		}
	}
	curves := ring.outlines()
	if len(curves) != 2 || ring.isEmpty() {
		t.Fatalf("got %d curves", len(curves))
	}
	for k, want := range []float64{outer, inner} {
		for _, p := range curves[k] {
			if got := math.Hypot(float64(p.X-centre), float64(p.Y-centre)); math.Abs(got-want) > 0.05 {
				t.Fatalf("a point of curve %d lies at %v, want %v", k, got, want)
			}
		}
	}
}

func TestTicksAreRoundNumbers(t *testing.T) {
	for _, c := range []struct {
		least, low, high float64
		want             string
	}{
		{0, -0.05, 0.62, "0 0.2 0.4 0.6"},
		{0, 19.5, 45, "20 25 30 35 40 45"},
		{1, 0, 2, "0 1 2"},
	} {
		var labels []string
		for _, tick := range (roundTicks{c.least}).Ticks(c.low, c.high) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("from %v to %v, got %s", c.low, c.high, got)
		}
	}
}
