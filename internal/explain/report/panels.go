package report

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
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
			p := c.Poly().Scale(c.ReadableScale())
			constant := p.Coefficient(poly.One)
			form := p.Sub(poly.Constant(constant))
			bound := level{-numeric.Float(constant), later[k]}
			var own *panel
			if form.Len() == 1 && form.Degree() == 1 {
				own = variable(form.Vars()[0])
			} else {
				own = find(shortened(form.Format(problem.Name), longestCaption), model.Output{Value: model.Smooth(form)})
			}
			own.levels = append(own.levels, bound)
		}
	}
	for _, output := range problem.Outputs {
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
