package falsify

import (
	"errors"
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

const (
	// moreDoubt is how many times more often a simpler run may touch a boundary than the run that it stands for.
	moreDoubt = 1e3
	// stemStride makes each stem that is tried a quarter longer than the one before.
	stemStride = 4
	// closestRounding is just above the error of a simulation.
	closestRounding = 1e-11
)

// roundingDistances are the scaled distances within which short numbers are looked for, in turn.
var roundingDistances = []float64{1e-2, 1e-4, 1e-6, 1e-8, closestRounding}

var errNoRounding = errors.New("no exact run nearby seems to violate the formula")

// exactScenario is a scenario whose choices are exact members of their sets.
type exactScenario struct {
	*simulate.Scenario
	starts     proof.Values
	stem, loop []proof.Values
}

func (s *exactScenario) inputs(step int) proof.Values {
	if step < len(s.stem) {
		return s.stem[step]
	}
	return s.loop[(step-len(s.stem))%len(s.loop)]
}

// prefix returns the counterexample with the first steps, and no more.
func (s *exactScenario) prefix(length, bits int) *proof.Counterexample {
	c := &proof.Counterexample{Starts: s.starts, Bits: bits}
	for step := range length {
		extend(c, s.inputs(step))
	}
	return c
}

// extend adds a step to a counterexample.
func extend(c *proof.Counterexample, inputs proof.Values) {
	same := func(a, b []poly.Poly) bool { return slices.EqualFunc(a, b, poly.Poly.Equal) }
	last := len(c.Steps) - 1
	if last >= 0 && slices.EqualFunc(c.Steps[last].Inputs, inputs, same) {
		c.Steps[last].Repeat = max(c.Steps[last].Repeat, 1) + 1
	} else {
		c.Steps = append(c.Steps, proof.Step{Inputs: inputs})
	}
}

// stillViolates reports whether a scenario seems to violate the body about as clearly as a candidate.
func (c *certifier) stillViolates(s *simulate.Scenario, like Candidate) bool {
	return c.machine.Robustness(s, like.Horizon) <= min(simulate.Doubtful, like.Robustness*moreDoubt)
}

// simplified cuts the horizon, and holds the inputs constant from as early a step as it can,
// which is easier to read and to prove.
func (c *certifier) simplified(candidate Candidate) Candidate {
	s := candidate.Scenario
	for candidate.Horizon > horizons[0] {
		halved := candidate
		halved.Horizon /= 2
		if !c.stillViolates(s, halved) {
			break
		}
		candidate = halved
	}
	for length := 0; length <= len(s.Stem); length += 1 + length/stemStride {
		for _, loop := range [][]simulate.Choice{{s.Input(length)}, s.Loop} {
			shorter := &simulate.Scenario{Start: s.Start, Stem: s.Stem[:length], Loop: loop}
			if c.stillViolates(shorter, candidate) {
				candidate.Scenario = shorter
				return candidate
			}
		}
	}
	return candidate
}

// roundings returns the shortest exact form of a candidate that still seems to violate the body, and the closest.
func (c *certifier) roundings(candidate Candidate) (all []*exactScenario) {
	for _, distance := range roundingDistances {
		if len(all) > 0 && distance != closestRounding {
			continue
		}
		s, found := c.rounded(candidate.Scenario, distance)
		if found && c.stillViolates(s.Scenario, candidate) && !slices.ContainsFunc(all, s.resembles) {
			all = append(all, s)
		}
	}
	return all
}

// resembles reports whether two roundings of one scenario begin and end alike.
func (s *exactScenario) resembles(other *exactScenario) bool {
	return slices.Equal(s.Start.At, other.Start.At) && slices.Equal(s.Loop[0].At, other.Loop[0].At)
}

// rounded moves each choice to short numbers within a scaled distance.
func (c *certifier) rounded(s *simulate.Scenario, distance float64) (*exactScenario, bool) {
	start, starts, found := c.roundedChoices([]simulate.Choice{s.Start}, c.problem.StateVars, distance)
	if !found {
		return nil, false
	}
	inputs, values, found := c.roundedChoices(slices.Concat(s.Stem, s.Loop), c.problem.InputVars, distance)
	if !found {
		return nil, false
	}
	stem := len(s.Stem)
	return &exactScenario{
		Scenario: &simulate.Scenario{Start: start[0], Stem: inputs[:stem], Loop: inputs[stem:]},
		starts:   starts[0],
		stem:     values[:stem],
		loop:     values[stem:],
	}, true
}

func (c *certifier) roundedChoices(choices []simulate.Choice, vars func(trace int) []poly.Var, distance float64) (rounded []simulate.Choice, values []proof.Values, found bool) {
	for k, choice := range choices {
		if k > 0 && slices.Equal(choice.At, choices[k-1].At) {
			rounded = append(rounded, rounded[k-1])
			values = append(values, values[k-1])
			continue
		}
		value, isExact := choice.Region.Exact(choice.At, distance)
		if !isExact {
			return nil, nil, false
		}
		rounded = append(rounded, simulate.Choice{Region: choice.Region, At: choice.Region.Point(value)})
		values = append(values, c.constants(vars, choice.Region.Symbolic(value)))
	}
	return rounded, values, true
}

// values lists the states, or the inputs, of each trace.
func (c *certifier) values(vars func(trace int) []poly.Var, value func(poly.Var) *big.Rat) proof.Values {
	return c.constants(vars, func(v poly.Var) poly.Poly { return poly.Constant(value(v)) })
}

// constants is values for those that may be irrational.
func (c *certifier) constants(vars func(trace int) []poly.Var, value func(poly.Var) poly.Poly) proof.Values {
	values := make(proof.Values, len(c.problem.Prefix))
	for trace := range values {
		values[trace] = []poly.Poly{}
		for _, v := range vars(trace) {
			values[trace] = append(values[trace], value(v))
		}
	}
	return values
}
