// Package undefined finds where a run in floating point takes a function outside its domain.
package undefined

import (
	"fmt"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

// Watch looks at the terms that some values read. A branch that is not taken reads none.
type Watch struct {
	scaling       *numeric.Scaling
	values, terms []func(numeric.Point) float64
	// constants are the ground terms that have no value. No evaluation meets them, since they are folded away.
	constants []poly.Var
}

// IsPartial reports whether a term has no known value for some arguments.
func IsPartial(term model.Term) bool {
	return term.Kind == model.Quotient || slices.Contains([]interval.Function{interval.Tan, interval.Log, interval.Sqrt}, term.Function)
}

// NewWatch returns one for the given values.
func NewWatch(scaling *numeric.Scaling, values ...model.Piecewise) *Watch {
	w := &Watch{scaling: scaling}
	system := scaling.System()
	var vars []poly.Var
	for _, value := range values {
		vars = append(vars, value.Vars()...)
	}
	terms := system.TermsIn(vars)
	partial := slices.DeleteFunc(slices.Clone(terms), func(v poly.Var) bool {
		term, _ := system.Term(v)
		return !IsPartial(term)
	})
	if len(partial) == 0 {
		return w
	}
	for _, v := range partial {
		if x := system.Enclose(poly.Variable(v)); model.IsGround(v) && math.IsInf(x.Low, -1) && math.IsInf(x.High, 1) {
			w.constants = append(w.constants, v)
		}
	}
	for _, value := range values {
		w.values = append(w.values, scaling.Output(model.Output{Value: value}))
	}
	for _, v := range terms {
		w.terms = append(w.terms, scaling.Output(model.Output{Value: model.Smooth(poly.Variable(v))}))
	}
	return w
}

// Outside returns the first term that is evaluated outside its domain at a point, if there is one.
func (w *Watch) Outside(at numeric.Point) (term poly.Var, found bool) {
	w.forget(len(at))
	var outside []poly.Var
	w.scaling.WatchDomains(func(v poly.Var) { outside = append(outside, v) })
	defer w.scaling.WatchDomains(nil)
	for _, value := range w.values {
		value(at)
	}
	if outside = append(outside, w.constants...); len(outside) == 0 {
		return 0, false
	}
	return outside[0], true
}

// forget moves each term to a point that equals no other. A term that is still at its last point does not read those inside it again.
func (w *Watch) forget(places int) {
	nowhere := slices.Repeat(numeric.Point{math.NaN()}, places)
	for _, term := range w.terms {
		term(nowhere)
	}
}

// Runs watches all that a run evaluates: its sets, its laws and the definitions that are shown with it.
type Runs struct {
	start, step *Watch
}

// NewRuns returns one for the traces of a problem, and for some more values at each step.
func NewRuns(problem *model.Problem, scaling *numeric.Scaling, more ...model.Piecewise) Runs {
	traces := len(problem.Prefix)
	indicator := func(set model.Set) model.Piecewise {
		return model.If(set, model.Smooth(poly.Int(1)), model.Piecewise{})
	}
	domains := problem.OnTraces(0, traces, func(k int) model.Set { return problem.Plants[k].Domain })
	values := []model.Piecewise{indicator(problem.LegalInputs(0, traces)), indicator(domains)}
	for _, state := range problem.AllStates(traces) {
		values = append(values, problem.Law(state))
	}
	for trace := range traces {
		for _, output := range problem.PlantOf(trace).Outputs {
			values = append(values, output.Value.Rename(problem.OnTrace(trace)))
		}
	}
	return Runs{NewWatch(scaling, indicator(problem.Starts(0, traces))), NewWatch(scaling, append(values, more...)...)}
}

// Note says where a run first leaves the domain of a function, if it does. The subject names the run.
func (r Runs) Note(subject string, points []numeric.Point) (note string, found bool) {
	system := r.step.scaling.System()
	for step, at := range points {
		v, found := r.step.Outside(at)
		if step == 0 && !found {
			v, found = r.start.Outside(at)
		}
		if found {
			term, _ := system.Term(v)
			return fmt.Sprintf("%s takes %s outside its domain at step %d (%s). The value there is unknown, and the run goes on with 0.",
				subject, system.Name(v), step, term.Place()), true
		}
	}
	return "", false
}
