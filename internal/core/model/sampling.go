package model

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

const samplingField = ".sampling"

// Sampling is how differential equations become steps.
type Sampling struct {
	Method string
	Period *big.Rat
}

func (s *Sampling) String() string {
	return fmt.Sprintf("%s(%s)", s.Method, poly.FormatNumber(s.Period))
}

// rungeKutta is an explicit method in which each stage starts from the slope of the one before.
type rungeKutta struct {
	name string
	// offsets says how far into the period each stage after the first lies, and weights what each slope counts for.
	offsets, weights []*big.Rat
}

var methods = []rungeKutta{
	{"Euler", nil, []*big.Rat{big.NewRat(1, 1)}},
	{
		"RK4",
		[]*big.Rat{big.NewRat(1, 2), big.NewRat(1, 2), big.NewRat(1, 1)},
		[]*big.Rat{big.NewRat(1, 6), big.NewRat(1, 3), big.NewRat(1, 3), big.NewRat(1, 6)},
	},
}

func methodNamed(name string) (rungeKutta, bool) {
	k := slices.IndexFunc(methods, func(m rungeKutta) bool { return strings.EqualFold(m.name, name) })
	return methods[max(k, 0)], k >= 0
}

// stage has the values of the states of trace 0 within a period. A state that is held has none.
type stage struct{ values map[poly.Var]*value }

// valueOf is the variable itself outside a stage.
func (s *stage) valueOf(v poly.Var) *value {
	if s != nil && s.values[v] != nil {
		return s.values[v]
	}
	return &value{poly: poly.Variable(v)}
}

// held reads hold(e), which keeps for the whole period the value that e has at its start.
func (r *reader) held(n *lang.Node) (array, error) {
	if r.sampling == nil || len(n.Operands) > 1 {
		return array{}, lang.Errorf(n.Start, "hold(e) keeps one value for a period, so it needs system.sampling and an equation dx/dt = ...")
	}
	atStart := *r
	atStart.stage = nil
	// A parameter has the value that its argument had in the stage.
	if slices.ContainsFunc(n.Names(), func(name *lang.Node) bool { return name.Local && !name.Index }) {
		return array{}, lang.Errorf(n.Start, "hold cannot take a parameter; put it round the call")
	}
	return atStart.expression(n.Operands[0])
}

// readSampling reads Euler(0.1) or RK4(dt), and checks that there is something to sample.
func (r *reader) readSampling(text Text) (*Sampling, error) {
	call, err := parseOptional(text)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(r.equations, func(e equation) bool { return e.Derivative })
	switch {
	case call == nil && first < 0:
		return nil, nil
	case call == nil:
		e := r.equations[first]
		return nil, e.text.locate(lang.Errorf(e.Target.Start, `a differential equation needs system.sampling, such as "Euler(0.1)" or "RK4(0.1)"`))
	case first < 0:
		return nil, &Error{Field: text.Field, Cause: "no equation is sampled: x' is the next value of x, and its derivative is written dx/dt"}
	}
	method, known := methodNamed(call.Text)
	if call.Kind != lang.Call || !known || len(call.Operands) > 1 {
		return nil, text.locate(lang.Errorf(call.Start, `expected a method with its period: "Euler(0.1)" or "RK4(0.1)"`))
	}
	period, err := r.of(text).fixed(call.Operands[0], "the period")
	if err == nil && period.Sign() <= 0 {
		err = lang.Errorf(call.Operands[0].Start, "the period is above 0")
	}
	return &Sampling{method.name, period}, text.locate(err)
}

// sample gives each state with a differential equation the law of one step of the method.
func (r reader) sample(states []*declaration) error {
	if r.sampling == nil {
		return nil
	}
	method, _ := methodNamed(r.sampling.Method)
	next := &stage{map[poly.Var]*value{}}
	for k, weight := range method.weights {
		slopes, err := r.rightSides(states, true)
		if err != nil {
			return err
		}
		if next, err = r.advanced(next, slopes, weight); err != nil {
			return err
		}
		if k < len(method.offsets) {
			if r.stage, err = r.stageAlong(slopes, method.offsets[k]); err != nil {
				return err
			}
		}
	}
	for i, v := range r.scope.System.StateVars(0) {
		if next.values[v] != nil {
			r.laws[i] = next.values[v]
		}
	}
	return nil
}

// stageAlong is the stage a share of the period along some slopes. A nonlinear value becomes a term, since each
// further stage would multiply its degree and its pieces.
func (r *reader) stageAlong(slopes []*value, share *big.Rat) (*stage, error) {
	at, err := r.advanced(nil, slopes, share)
	if err != nil {
		return nil, err
	}
	sampling := r.of(Text{Field: r.path + samplingField})
	for _, state := range r.scope.System.StateVars(0) {
		if v := at.values[state]; v != nil && (hasPieces(v) || v.poly.Degree() > 1) {
			if at.values[state], err = sampling.shared(&lang.Node{}, v); err != nil {
				return nil, sampling.text.locate(err)
			}
		}
	}
	return at, nil
}

// advanced moves each state along its slope for a share of the period.
func (r *reader) advanced(from *stage, slopes []*value, share *big.Rat) (*stage, error) {
	to, place := &stage{map[poly.Var]*value{}}, &lang.Node{}
	sampling := r.of(Text{Field: r.path + samplingField})
	time := &value{poly: poly.Constant(new(big.Rat).Mul(share, r.sampling.Period))}
	for i, slope := range slopes {
		if slope == nil {
			continue
		}
		state := r.scope.System.State(0, i)
		change, err := sampling.times(place, time, slope)
		if err == nil {
			to.values[state], err = sampling.plus(place, from.valueOf(state), change)
		}
		if err != nil {
			return nil, &Error{Field: r.path + samplingField, Cause: fmt.Sprintf("in one step of %s, %v", r.scope.System.States[i], err)}
		}
	}
	return to, nil
}
