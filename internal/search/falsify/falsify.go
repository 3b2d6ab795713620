// Package falsify searches for simulated runs that violate a formula, by lowering their robustness, and turns
// them into counterexamples that the exact checker accepts.
package falsify

import (
	"context"
	"errors"
	"log/slog"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/simulate"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

var (
	errNoEnding = errors.New("found no way for the run to go on violating the formula")
	// errRejected is final for a run: its whole future was known, so no other ending can do better.
	errRejected = errors.New("the checker rejects the exact run")
)

// Making a run exact costs far more than finding it, so only so many are tried for each horizon.
const (
	maxClear    = 4
	maxDoubtful = 1
)

// certifier turns candidates into checked counterexamples.
type certifier struct {
	*prover.Prover
	machine   *simulate.Machine
	problem   *model.Problem
	violation []automaton.Node
	// nearest holds the latest runs that came near a violation, and missed it.
	nearest []*simulate.Scenario
}

func newCertifier(ctx context.Context, p *prover.Prover, problem *model.Problem) (*certifier, error) {
	machine, err := simulate.New(ctx, problem, p.Scaling)
	if err != nil {
		return nil, err
	}
	violation, err := automaton.Normal(ctx, automaton.Not(problem.Body))
	if err != nil {
		return nil, err
	}
	// A counterexample must stay in a restricted domain for ever.
	return &certifier{Prover: p, machine: machine.WithExitRule(simulate.ExitCosts), problem: problem, violation: violation}, nil
}

// Find searches, for some rounds, for a counterexample to a formula with only forall.
func Find(ctx context.Context, p *prover.Prover, problem *model.Problem, rounds int) (*proof.Proof, error) {
	c, err := newCertifier(ctx, p, problem)
	if err != nil {
		return nil, err
	}
	type kind struct {
		horizon int
		isClear bool
	}
	tried := map[kind]int{}
	miss := &MissError{}
	for candidate := range minimise(ctx, c.machine, c.machine.Robustness, rounds) {
		miss.note(candidate)
		if !candidate.seemsToViolate() {
			c.nearest = append(c.nearest[max(0, len(c.nearest)+1-leaders):], candidate.Scenario)
			continue
		}
		own := kind{candidate.Horizon, candidate.isClear()}
		tried[own]++
		if tried[own] > maxClear || !own.isClear && tried[own] > maxDoubtful {
			continue
		}
		span := trace.Start(ctx, trace.Stage, "certify a run", slog.String("strategy", candidate.Strategy), slog.Int("horizon", candidate.Horizon))
		found, err := c.certify(ctx, candidate)
		span.End(err)
		if err == nil {
			return found, nil
		}
	}
	for row := range outliers.Applicable(ctx, c, forOutliers) {
		if found, err := row.Try(ctx, c, forOutliers); err == nil {
			return found, nil
		}
	}
	miss.measure(c.machine)
	return nil, miss
}

// certify simplifies a candidate, rounds it, and looks for an ending.
func (c *certifier) certify(ctx context.Context, candidate Candidate) (*proof.Proof, error) {
	simple := c.simplified(candidate)
	failure := errNoRounding
	for _, rounded := range c.roundings(simple) {
		found, err := c.end(ctx, rounded, simple.Horizon)
		if err == nil {
			return found, nil
		}
		failure = err
	}
	return nil, failure
}

// end tries the ways in which a counterexample may end.
func (c *certifier) end(ctx context.Context, s *exactScenario, horizon int) (*proof.Proof, error) {
	run, err := c.replay(ctx, s, c.stepsNeeded(s, horizon))
	if err != nil {
		return nil, err
	}
	for row := range endings.Applicable(ctx, run, forEachEnding) {
		found, err := row.Try(ctx, run, forEachEnding, slog.Int("steps", len(run.letters)), slog.Int("bits", run.bits))
		if err == nil || errors.Is(err, errRejected) {
			return found, err
		}
	}
	return nil, errNoEnding
}

// stepsNeeded is the length of the simulated run, or of its bad prefix if a counterexample may stop there.
func (c *certifier) stepsNeeded(s *exactScenario, horizon int) int {
	simulated := c.machine.Word(s.Scenario, horizon)
	if bad := c.shortestBadPrefix(simulated); bad > 0 && !c.isConfined() {
		return bad
	}
	return len(simulated)
}

// isConfined reports whether a run is a trace only if it is shown to stay in the domain for ever.
func (c *certifier) isConfined() bool {
	return !c.problem.Confines(0, len(c.problem.Prefix)).IsEverything()
}

// checked returns the proof, if the checker accepts the counterexample at its own precision or a higher one.
func (c *certifier) checked(ctx context.Context, counterexample *proof.Counterexample) (*proof.Proof, error) {
	var failure error
	for _, bits := range precisionsFrom(counterexample.Bits) {
		counterexample.Bits = bits
		facts, err := c.Facts(ctx, counterexample.Obligations(ctx, c.problem))
		if err == nil {
			return &proof.Proof{Format: proof.Format, Counterexample: counterexample, Facts: facts}, nil
		}
		failure = err
	}
	return nil, failure
}
