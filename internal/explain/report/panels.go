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
	lines   []model.Output
	levels  []level
}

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
	find := func(caption string, lines ...model.Output) *panel {
		k := slices.IndexFunc(panels, func(p *panel) bool { return p.caption == caption })
		if k < 0 {
			k = len(panels)
			panels = append(panels, &panel{caption: caption, lines: lines})
		}
		return panels[k]
	}
	variable := func(v poly.Var) *panel {
		var lines []model.Output
		for trace := range problem.Prefix {
			twin := problem.Var(model.Coordinate{Trace: trace, Index: problem.Coordinate(v).Index})
			lines = append(lines, model.Output{Value: model.Smooth(poly.Variable(twin))})
		}
		return find(problem.System.Name(v), lines...)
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
				own = find(shortened(form.Format(problem.Name), longestCaption), model.Output{Value: model.Smooth(form)})
			}
			bound := level{-s.scaling.Output(model.Output{Value: model.Smooth(constant)})(s.scaling.Origin()), later[k]}
			own.levels = append(own.levels, bound)
		}
	}
	outputs := problem.PlantOf(0).Outputs
	// A panel has a line for each trace, and a definition means nothing on those of another plant.
	if problem.AnyPlant(func(p *model.Plant) bool { return p != problem.PlantOf(0) }) {
		outputs = nil
	}
	for _, output := range outputs {
		var lines []model.Output
		for trace := range problem.Prefix {
			lines = append(lines, model.Output{Value: output.Value.Rename(problem.OnTrace(trace)), IsRoot: output.IsRoot})
		}
		find(output.Name, lines...)
	}
	for _, v := range slices.Concat(problem.StateVars(0), problem.InputVars(0)) {
		variable(v)
	}
	return panels
}
