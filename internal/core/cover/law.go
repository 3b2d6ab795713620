package cover

import (
	"context"
	"maps"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// law is one step of the tracked states, and the sets that it reads, in the coordinates of a chart.
type law struct {
	tape *expr.Tape
	next []expr.Node
	// atoms has those that the chart's edges read.
	atoms         map[int]region
	assumed, rest region
	// sources says what gives each of the tape's variables its range.
	sources []source
	pieces  [][]interval.Float
}

// volume counts the intervals that the law and a view of it keep. An instruction takes the room of several.
func (l *law) volume() int {
	const perInstruction = 8
	return l.tape.Cost()*(perInstruction+len(l.sources)) + len(l.pieces)*len(l.pieces[0])
}

// source is a side of the zonotope, an axis of the chart or a tabled input. A variable with none may have any value.
type source struct {
	kind  sourceKind
	index int
}

type sourceKind uint8

const (
	unknown sourceKind = iota
	tracked
	charted
	tabled
)

// region is a set whose constraints are on a tape.
type region struct {
	kind  model.SetKind
	parts []region
	node  expr.Node
	signs model.Signs
}

func compileRegion(b *expr.Builder, set model.Set) region {
	if set.Kind() == model.Basic {
		return region{kind: model.Basic, node: b.Constraint(set.Constraint()), signs: set.Constraint().Signs()}
	}
	r := region{kind: set.Kind()}
	for _, part := range set.Parts() {
		r.parts = append(r.parts, compileRegion(b, part))
	}
	return r
}

// compile prepares a chart for some edges, which are those from the start if isFirst.
func (s *Setting) compile(ctx context.Context, c *Cover, chart Chart, edges []int, isFirst bool) (*law, error) {
	solved, err := s.solve(ctx, chart)
	if err != nil {
		return nil, err
	}
	definitions := map[poly.Var]model.Piecewise{}
	maps.Copy(definitions, s.Inputs)
	if isFirst {
		maps.Copy(definitions, s.Starts)
	}
	for v, f := range definitions {
		definitions[v] = chart.settled(f)
	}
	maps.Copy(definitions, solved)
	b := expr.NewBuilder(ctx, &s.Problem.System, definitions)
	l := &law{atoms: map[int]region{}, pieces: chart.pieces()}
	for _, v := range c.States {
		l.next = append(l.next, b.Function(chart.settled(s.Problem.Law(v))))
	}
	for _, i := range edges {
		for _, literal := range slices.Concat(s.Automaton.Edges[i].Guard...) {
			if _, known := l.atoms[literal.Atom]; !known {
				l.atoms[literal.Atom] = compileRegion(b, chart.reduced(s.Problem.Atoms[literal.Atom].Set))
			}
		}
	}
	l.assumed = compileRegion(b, model.And(model.All(chart.Case), s.assumed(c, chart, isFirst)))
	l.rest = compileRegion(b, s.Rest)
	if l.tape, err = b.Tape(); err != nil {
		return nil, err
	}
	for _, v := range l.tape.Vars() {
		var from source
		if k := slices.Index(c.States, v); k >= 0 && !isFirst {
			from = source{tracked, k}
		} else if k := slices.IndexFunc(chart.Axes, func(axis Axis) bool { return s.coordinate(axis) == v }); k >= 0 {
			from = source{charted, k}
		} else if k := slices.Index(s.Tabled, v); k >= 0 {
			from = source{tabled, k}
		}
		l.sources = append(l.sources, from)
	}
	return l, nil
}

// assumed returns the conditions that may show a box to have no point of a trace. It leaves out those on what the step
// knows nothing of, and the bounds of single variables, which the chart has.
func (s *Setting) assumed(c *Cover, chart Chart, isFirst bool) model.Set {
	isUnknown := func(v poly.Var) bool { return !chart.has(v) && !slices.Contains(c.States, v) }
	all := s.Later
	if isFirst {
		all = s.First
	}
	return model.And(slices.DeleteFunc(slices.Clone(all.Conjuncts()), func(condition model.Set) bool {
		vars := s.Problem.Leaves(condition.Vars())
		isBound := len(vars) == 1 && chart.has(vars[0]) && condition.Degree() == 1
		return isBound || slices.ContainsFunc(vars, isUnknown)
	})...)
}

// view is a law on one zonotope and one piece of its chart. It serves one goroutine.
type view struct {
	*law
	evaluator *expr.Evaluator
	from      *Zonotope
	piece     []interval.Float
	box       []interval.Float
	// slopes and row are room for one linear form: by variable of the tape, and by generator.
	slopes, row []float64
	sides       []weight
}

// weight is a slope along one side of the zonotope.
type weight struct {
	side  int
	slope float64
}

func (l *law) view() *view {
	return &view{law: l, evaluator: l.tape.Evaluator(), box: make([]interval.Float, len(l.sources)), slopes: make([]float64, len(l.sources))}
}

func (v *view) load(from *Zonotope, piece, control []interval.Float) {
	v.from, v.piece = from, piece
	for k, source := range v.sources {
		switch source.kind {
		case tracked:
			v.box[k] = from.Box[source.index]
		case charted:
			v.box[k] = piece[source.index]
		case tabled:
			v.box[k] = control[source.index]
		case unknown:
			v.box[k] = interval.Entire()
		}
	}
	v.evaluator.Enclose(v.box)
}

// linearise writes a node as offset + sum of e[j]*row[j], over the zonotope's generators and then one for each axis.
// With m the middle of the box and G the node's gradient on it, the node is f(m) + G*(x - m). The middle of G goes to
// the generators, and the rest of it, with all rounding, to the offset.
func (v *view) linearise(node expr.Node) (offset interval.Float) {
	count := len(v.from.origins)
	v.row = append(v.row[:0], make([]float64, count+len(v.piece))...)
	v.sides = v.sides[:0]
	offset = v.evaluator.AtMiddle(node)
	gradient, _ := v.evaluator.Gradient(node)
	var reach interval.Float
	for k, g := range gradient {
		if g == (interval.Float{}) {
			continue
		}
		middle := interval.Point(expr.Middle(v.box[k]))
		deviation := v.box[k].Minus(middle)
		source := v.sources[k]
		if !g.IsBounded() || source.kind == unknown || source.kind == tabled {
			offset = offset.Plus(g.Times(deviation))
			continue
		}
		slope := interval.Point(expr.Middle(g))
		offset = offset.Plus(g.Minus(slope).Times(deviation))
		if source.kind == charted {
			entry, rounding := centred(slope.Times(interval.Point(size(deviation))))
			v.row[count+source.index] = entry
			offset = offset.Plus(within(rounding))
			continue
		}
		offset = offset.Plus(slope.Times(interval.Point(v.from.centre[source.index]).Minus(middle)))
		reach = reach.Plus(slope.Times(within(v.from.spread[source.index])))
		v.sides = append(v.sides, weight{source.index, slope.Low})
	}
	for j := range count {
		generator := v.from.generator(j)
		for _, w := range v.sides {
			v.row[j] += float64(w.slope * generator[w.side])
		}
	}
	isCopy := len(v.sides) == 1 && v.sides[0].slope == 1
	if isCopy || reach.High == 0 {
		return offset
	}
	// No product or sum is off by more than its share, or by the least float.
	share := interval.Point(float64(len(v.sides)) * roundoff)
	underflow := interval.Point(float64(count * len(v.sides))).Times(interval.Point(math.SmallestNonzeroFloat64))
	return offset.Plus(within(reach.Times(share).Plus(underflow).High))
}

// successor encloses the next states.
func (v *view) successor(axes origin) (next *Zonotope, bounded bool) {
	n, count := len(v.next), len(v.from.origins)+len(v.piece)
	next = &Zonotope{
		Box:        make([]interval.Float, n),
		centre:     make([]float64, n),
		generators: make([]float64, count*n, (count+n)*n),
		origins:    append(make([]origin, 0, count+n), v.from.origins...),
	}
	for range v.piece {
		next.origins = append(next.origins, axes)
	}
	errors := make([]float64, n)
	for i, node := range v.next {
		next.Box[i] = v.evaluator.Value(node)
		if !next.Box[i].IsBounded() {
			return nil, false
		}
		offset := v.linearise(node)
		// Across a jump, the range says more than the slope.
		if !offset.IsBounded() || offset.High-offset.Low > next.Box[i].High-next.Box[i].Low {
			offset = next.Box[i]
			clear(v.row)
		}
		next.centre[i], errors[i] = centred(offset)
		for j, entry := range v.row {
			next.generators[j*n+i] = entry
		}
	}
	next.addBox(errors, fromError)
	return next, next.finish()
}

// signs returns those that a node may have. The generators say more than the box does, and cost more.
func (v *view) signs(node expr.Node, allowed model.Signs) model.Signs {
	possible := expr.Signs(v.evaluator.Value(node))
	if possible&allowed == 0 || possible&^allowed == 0 {
		return possible
	}
	offset := v.linearise(node)
	sum := 0.0
	for _, entry := range v.row {
		sum += math.Abs(entry)
	}
	return possible & expr.Signs(offset.Plus(within(raised(sum, len(v.row)))))
}

// locate says whether all the points lie inside a region, and whether all lie outside. It may be neither.
func (v *view) locate(r region) (inside, outside bool) {
	if r.kind == model.Basic {
		possible := v.signs(r.node, r.signs)
		return possible&^r.signs == 0, possible&r.signs == 0
	}
	isUnion := r.kind == model.Union
	inside, outside = !isUnion, isUnion
	for _, part := range r.parts {
		in, out := v.locate(part)
		if isUnion {
			inside, outside = inside || in, outside && out
		} else {
			inside, outside = inside && in, outside || out
		}
	}
	return inside, outside
}
