package reach

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
	"hyperbarrier.dev/hyperbarrier/internal/solve/reduce"
	"hyperbarrier.dev/hyperbarrier/internal/solve/relax"
)

// maxCases is the most charts for one edge. Each multiplies the work of every step.
const maxCases = 32

// charting finds the charts of one cover.
type charting struct {
	*Search
	found cover.Cover
	// jumps is everything, written as the cases of the dynamics that the charts settle.
	jumps model.Set
}

// charts returns a cover with the charts of the starts and of each later edge, in the cases of some jumps.
func (s *Search) charts(ctx context.Context, jumps model.Set) (cover.Cover, error) {
	c := &charting{s, cover.Cover{States: s.states}, jumps}
	err := c.chart(ctx)
	return c.found, err
}

// jumps lists the pieces of the tracked laws, and of the witnesses that they read. A maximum of two polynomials has
// a slope across its seam, and needs no cases.
func (s *Search) jumps() model.Set {
	var all []model.Set
	for _, v := range s.laterReads() {
		law := s.setting.Inputs[v]
		if s.product.Problem.IsState(v) {
			law = s.product.Problem.Law(v)
		}
		isTabled := func(u poly.Var) bool { return slices.Contains(s.setting.Tabled, u) }
		if cases := casesOf(law); !slices.ContainsFunc(s.product.Problem.Leaves(cases.Vars()), isTabled) {
			all = append(all, cases)
		}
	}
	return model.And(all...).Distinct()
}

func casesOf(f model.Piecewise) model.Set {
	split := f.Split
	if split == nil {
		return model.Everything()
	}
	if split.Then.Split == nil && split.Else.Split == nil && split.If.Kind() == model.Basic &&
		split.If.Constraint().Key() == model.NewConstraint(split.Then.Value.Sub(split.Else.Value), model.Zero).Key() {
		return model.Everything()
	}
	return model.Or(model.And(split.If, casesOf(split.Then)), model.And(split.If.Not(), casesOf(split.Else)))
}

func (s *charting) chart(ctx context.Context) error {
	problem := s.product.Problem
	traces := len(problem.Prefix)
	inputs := problem.LegalInputs(0, traces)
	later := s.laterReads()
	first := slices.Clone(later)
	var firstGuards []model.Set
	for _, i := range s.setting.Live() {
		if edge := s.setting.Automaton.Edges[i]; edge.From == automaton.Start {
			firstGuards = append(firstGuards, problem.Guard(edge.Guard))
			first = append(first, problem.Guard(edge.Guard).Vars()...)
		}
	}
	for _, v := range s.influence(first) {
		first = append(first, s.setting.Starts[v].Vars()...)
	}
	isGiven := func(v poly.Var) bool {
		_, starts := s.setting.Starts[v]
		_, steers := s.setting.Inputs[v]
		return starts || steers || slices.Contains(s.setting.Tabled, v)
	}
	first = slices.DeleteFunc(s.influence(first), isGiven)
	for _, guard := range loosest(firstGuards) {
		charts, err := s.chartsOf(ctx, first, nil, model.And(problem.Starts(0, traces), inputs, guard))
		if err != nil {
			return err
		}
		for _, chart := range charts {
			if err := s.addStart(chart); err != nil {
				return err
			}
		}
	}
	later = slices.DeleteFunc(later, func(v poly.Var) bool { return isGiven(v) || problem.IsState(v) })
	return s.chartEdges(ctx, later, inputs)
}

func (s *charting) addStart(chart cover.Chart) error {
	for _, v := range s.states {
		_, isWitnessed := s.setting.Starts[v]
		if !isWitnessed && !slices.ContainsFunc(chart.Axes, func(axis cover.Axis) bool { return axis.Var == v }) {
			return fmt.Errorf("%w, and nothing bounds the start of %s", ErrUnbounded, s.product.Problem.Name(v))
		}
	}
	if !slices.ContainsFunc(s.found.Starts, func(known cover.Start) bool { return known.Chart.Set().Equal(chart.Set()) }) {
		s.found.Starts = append(s.found.Starts, cover.Start{Chart: chart})
	}
	return nil
}

func (s *charting) chartEdges(ctx context.Context, vars []poly.Var, inputs model.Set) error {
	problem := s.product.Problem
	s.found.Edges = make([][]int, len(s.setting.Automaton.Edges))
	readsInput := func(c model.Set) bool { return !problem.ReadsStates(len(problem.Prefix), c.Vars()) }
	byCondition := map[string][]int{}
	for _, i := range s.laterEdges() {
		condition := model.And(slices.DeleteFunc(constraintsOf(problem.Guard(s.setting.Automaton.Edges[i].Guard)), func(c model.Set) bool { return !readsInput(c) })...)
		key := condition.String()
		if _, known := byCondition[key]; !known {
			charts, err := s.chartsOf(ctx, vars, s.states, model.And(inputs, condition))
			if err != nil {
				return err
			}
			byCondition[key] = nil
			for _, chart := range charts {
				byCondition[key] = append(byCondition[key], s.number(chart))
			}
		}
		s.found.Edges[i] = byCondition[key]
	}
	return nil
}

func (s *charting) number(chart cover.Chart) int {
	k := slices.IndexFunc(s.found.Charts, func(known cover.Chart) bool { return known.Set().Equal(chart.Set()) })
	if k < 0 {
		k = len(s.found.Charts)
		s.found.Charts = append(s.found.Charts, chart)
	}
	return k
}

// constraintsOf lists the conjuncts of a guard that hold in all its cases.
func constraintsOf(guard model.Set) []model.Set {
	if guard.Kind() != model.Union || guard.IsNothing() {
		return slices.DeleteFunc(slices.Clone(guard.Conjuncts()), func(c model.Set) bool { return c.Kind() != model.Basic })
	}
	common := constraintsOf(guard.Parts()[0])
	for _, part := range guard.Parts()[1:] {
		own := constraintsOf(part)
		common = slices.DeleteFunc(common, func(c model.Set) bool { return !slices.ContainsFunc(own, c.Equal) })
	}
	return common
}

// loosest returns the constraints of each guard, unless another's are among them.
func loosest(guards []model.Set) (kept []model.Set) {
	var lists [][]model.Set
	for _, guard := range guards {
		lists = append(lists, constraintsOf(guard))
	}
	slices.SortStableFunc(lists, func(a, b []model.Set) int { return len(a) - len(b) })
	for _, list := range lists {
		isLooser := func(other model.Set) bool {
			return !slices.ContainsFunc(other.Conjuncts(), func(c model.Set) bool { return !slices.ContainsFunc(list, c.Equal) })
		}
		if !slices.ContainsFunc(kept, isLooser) {
			kept = append(kept, model.And(list...))
		}
	}
	return kept
}

// chartsOf returns a chart of some variables for each case of a set. Its forms may read some known ones too.
func (s *charting) chartsOf(ctx context.Context, vars, known []poly.Var, set model.Set) (charts []cover.Chart, err error) {
	problem := s.product.Problem
	known = slices.Concat(vars, known)
	isKnown := func(v poly.Var) bool { return slices.Contains(known, v) }
	matters := func(v poly.Var) bool { return slices.ContainsFunc(problem.Leaves([]poly.Var{v}), isKnown) }
	// The cases of what does not matter would only repeat charts.
	conjuncts := slices.DeleteFunc(slices.Clone(set.Conjuncts()), func(c model.Set) bool {
		return c.Kind() == model.Union && !slices.ContainsFunc(c.Vars(), matters)
	})
	cases, err := s.Scaling.Region().RoughCases(ctx, append(conjuncts, s.jumps)...)
	if err != nil || len(cases) > maxCases {
		return nil, cmp.Or(err, numeric.ErrTooManyCases)
	}
	for _, region := range cases {
		chart := s.chartOf(region.Flattened(), vars, known)
		for _, c := range region.Cube {
			if slices.ContainsFunc(slices.Collect(s.jumps.Constraints()), func(jump model.Constraint) bool { return jump.Key() == c.Key() }) {
				chart.Case = append(chart.Case, c)
			}
		}
		charts = append(charts, chart)
	}
	return charts, nil
}

// candidate is a form with its range. Its width is in scaled units, along its own direction.
type candidate struct {
	form      poly.Poly
	low, high *big.Rat
	width     float64
}

// chartOf takes the narrowest independent forms among the variables and the region's linear constraints.
func (s *Search) chartOf(region *numeric.Region, vars, known []poly.Var) (chart cover.Chart) {
	candidates := s.candidates(region, vars, known)
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.width, b.width) })
	var echelon reduce.Echelon
	for _, c := range candidates {
		reduced := echelon.Reduce(reduce.Pair{Image: c.form})
		for _, v := range slices.Backward(reduced.Image.Vars()) {
			if slices.Contains(vars, v) {
				echelon.Add(reduced, poly.Power(v, 1))
				chart.Axes = append(chart.Axes, cover.Axis{Var: v, Form: c.form, Low: poly.NewNumber(c.low), High: poly.NewNumber(c.high)})
				break
			}
		}
	}
	return chart
}

func (s *Search) candidates(region *numeric.Region, vars, known []poly.Var) (all []candidate) {
	problem := s.product.Problem
	var forms []poly.Poly
	for _, v := range vars {
		forms = append(forms, poly.Variable(v))
	}
	isForeign := func(v poly.Var) bool { return !slices.Contains(known, v) }
	for _, c := range region.Cube {
		form, _ := c.Poly().Sub(poly.Constant(c.Poly().Coefficient(poly.One))).Primitive()
		if form.Degree() == 1 && !slices.ContainsFunc(problem.Leaves(form.Vars()), isForeign) && !slices.ContainsFunc(forms, form.Equal) {
			forms = append(forms, form)
		}
	}
	ranges := relax.NewRanges(region)
	for _, form := range forms {
		low, high := ranges.Of(form)
		if low == nil || high == nil {
			continue
		}
		norm := 0.0
		for _, t := range s.Scaling.Poly(form) {
			if t.Monomial != poly.One {
				norm = math.Hypot(norm, t.Value)
			}
		}
		all = append(all, candidate{form, low, high, numeric.Float(new(big.Rat).Sub(high, low)) / norm})
	}
	return all
}
