package falsify

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
)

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

func extend(c *proof.Counterexample, inputs proof.Values) {
	same := func(a, b []poly.Number) bool {
		return slices.EqualFunc(a, b, func(x, y poly.Number) bool { return x.Rat().Cmp(y.Rat()) == 0 })
	}
	if last := len(c.Steps) - 1; last >= 0 && slices.EqualFunc(c.Steps[last].Inputs, inputs, same) {
		c.Steps[last].Repeat = max(c.Steps[last].Repeat, 1) + 1
	} else {
		c.Steps = append(c.Steps, proof.Step{Inputs: inputs})
	}
}

// simplified cuts the horizon, and holds the inputs constant from as early a step as it can,
// which is easier to read and to prove.
func (r *refuter) simplified(suspect simulate.Suspect) simulate.Suspect {
	s := suspect.Scenario
	for shorter := suspect; shorter.Horizon > 2*maxPeriod; suspect = shorter {
		if shorter.Horizon /= 2; !r.machine.Violates(s, shorter) {
			break
		}
	}
	for length := 0; length <= len(s.Stem); length += 1 + length/4 {
		for _, loop := range [][]simulate.Choice{{s.Input(length)}, s.Loop} {
			if shorter := (&simulate.Scenario{Start: s.Start, Stem: s.Stem[:length], Loop: loop}); r.machine.Violates(shorter, suspect) {
				suspect.Scenario = shorter
				return suspect
			}
		}
	}
	return suspect
}

// roundings returns the shortest exact form of a suspect that still seems to violate the body, and the closest.
func (r *refuter) roundings(suspect simulate.Suspect) (all []*exactScenario) {
	const closest = 1e-11
	for _, distance := range []float64{1e-2, 1e-4, 1e-6, 1e-8, closest} {
		if len(all) > 0 && distance != closest {
			continue
		}
		if s, found := r.rounded(suspect.Scenario, distance); found && r.machine.Violates(s.Scenario, suspect) {
			if len(all) == 0 || !slices.Equal(all[0].Start.At, s.Start.At) || !slices.Equal(all[0].Loop[0].At, s.Loop[0].At) {
				all = append(all, s)
			}
		}
	}
	return all
}

func (r *refuter) rounded(s *simulate.Scenario, distance float64) (*exactScenario, bool) {
	found := true
	round := func(c simulate.Choice, vars func(trace int) []poly.Var) (simulate.Choice, proof.Values) {
		value, exact := c.Region.Exact(c.At, distance)
		if found = found && exact; !exact {
			return c, nil
		}
		return simulate.Choice{Region: c.Region, At: c.Region.Point(value)}, r.values(vars, value)
	}
	roundAll := func(choices []simulate.Choice) (rounded []simulate.Choice, values []proof.Values) {
		for k, c := range choices {
			if k > 0 && slices.Equal(c.At, choices[k-1].At) {
				rounded, values = append(rounded, rounded[k-1]), append(values, values[k-1])
				continue
			}
			c, own := round(c, r.problem.InputVars)
			rounded, values = append(rounded, c), append(values, own)
		}
		return rounded, values
	}
	exact := &exactScenario{Scenario: &simulate.Scenario{}}
	exact.Start, exact.starts = round(s.Start, r.problem.StateVars)
	exact.Stem, exact.stem = roundAll(s.Stem)
	exact.Loop, exact.loop = roundAll(s.Loop)
	return exact, found
}

func (r *refuter) values(vars func(trace int) []poly.Var, value func(poly.Var) *big.Rat) proof.Values {
	values := make(proof.Values, len(r.problem.Prefix))
	for trace := range values {
		values[trace] = []poly.Number{}
		for _, v := range vars(trace) {
			values[trace] = append(values[trace], poly.NewNumber(value(v)))
		}
	}
	return values
}
