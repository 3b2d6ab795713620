package report

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// panel is one quantity: a state or input on each trace, or a form that relates traces.
type panel struct {
	caption string
	lines   []line
	levels  []level
}

// line is a quantity on one trace, or on severalTraces.
type line struct {
	model.Output
	trace int
}

const severalTraces = -1

// level is where an atom of the formula changes.
type level struct {
	value float64
	// lasts is false if only the first step reads the atom.
	lasts bool
}

// apart splits a polynomial into what varies and a constant, such as pi/2. Where one variable is all that varies, it gets the factor 1.
func apart(p poly.Poly) (form, constant poly.Poly) {
	constant = p
	for _, v := range p.Vars() {
		if !model.IsGround(v) {
			constant = constant.Collect(v)[0]
		}
	}
	form = p.Sub(constant)
	if form.Len() == 1 && form.Degree() == 1 {
		factor := form.Coefficient(poly.Power(form.Vars()[0], 1))
		factor.Inv(factor)
		return form.Scale(factor), constant.Scale(factor)
	}
	return form, constant
}

// panels lists first what the formula reads.
func (s scene) panels() (panels []*panel) {
	problem := s.problem
	// A name has one panel, though it may be a state of one system and a definition of another.
	find := func(caption string, lines ...line) *panel {
		k := slices.IndexFunc(panels, func(p *panel) bool { return p.caption == caption })
		if k < 0 {
			k = len(panels)
			panels = append(panels, &panel{caption: caption})
		}
		for _, added := range lines {
			if !slices.ContainsFunc(panels[k].lines, func(l line) bool { return l.trace == added.trace }) {
				panels[k].lines = append(panels[k].lines, added)
			}
		}
		return panels[k]
	}
	variable := func(v poly.Var) *panel {
		var lines []line
		for trace := range problem.Prefix {
			if twin := problem.Twin(v, trace); !problem.Lacks(twin) {
				lines = append(lines, line{model.Output{Value: model.Smooth(poly.Variable(twin))}, trace})
			}
		}
		return find(problem.System.Name(v), lines...)
	}
	traceOfForms := severalTraces
	if len(problem.Prefix) == 1 {
		traceOfForms = 0
	}
	later := make([]bool, len(problem.Atoms))
	for _, edge := range s.argument.Automaton.Edges {
		for _, literal := range slices.Concat(edge.Guard...) {
			later[literal.Atom] = later[literal.Atom] || edge.From != automaton.Start
		}
	}
	for k, atom := range problem.Atoms {
		for c := range atom.Set.Constraints() {
			form, constant := apart(c.Poly().Scale(c.ReadableScale()))
			if form.IsZero() {
				continue
			}
			var own *panel
			if form.Len() == 1 && form.Degree() == 1 && !model.IsTerm(form.Vars()[0]) {
				own = variable(form.Vars()[0])
			} else {
				own = find(shortened(form.Format(problem.Name), longestCaption), line{model.Output{Value: model.Smooth(form)}, traceOfForms})
			}
			bound := level{-s.scaling.Output(model.Output{Value: model.Smooth(constant)})(s.scaling.Origin()), later[k]}
			own.levels = append(own.levels, bound)
		}
	}
	for trace := range problem.Prefix {
		for _, output := range problem.PlantOf(trace).Outputs {
			output.Value = output.Value.Rename(problem.OnTrace(trace))
			find(output.Name, line{output, trace})
		}
	}
	for _, v := range slices.Concat(problem.StateVars(0), problem.InputVars(0)) {
		variable(v)
	}
	return slices.DeleteFunc(panels, func(p *panel) bool { return len(p.lines) == 0 })
}
