package witness

import (
	"context"
	"encoding/json"
	"log/slog"
	"slices"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/trace"
	"hyperbarrier.dev/hyperbarrier/test/fixture"
)

func TestAUniversalFormulaHasOneEmptyProposal(t *testing.T) {
	machine := newMachine(t, fixture.Problem{Dynamics: "x' = x/2", Initial: unitStart, Formula: "forall p. G x[p] <= 1"})
	if got := slices.Collect(Proposals(t.Context(), machine, Options{})); len(got) != 1 || len(got[0].Witnesses) != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestNothingIsProposedThatWouldHaveToSeeALaterTrace(t *testing.T) {
	machine := newMachine(t, fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: "x == 0", Formula: "exists q. forall p. G u[q] == u[p]"})
	if got := slices.Collect(Proposals(t.Context(), machine, Options{})); len(got) != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestNothingIsProposedOnceCancelled(t *testing.T) {
	machine := newMachine(t, moveCases["witness/copy"].problem)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := slices.Collect(Proposals(ctx, machine, Options{})); len(got) != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestEachProposalComesOnce(t *testing.T) {
	machine := newMachine(t, fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: "x == 0", Formula: "forall p. exists q. G u[q] >= u[p]"})
	seen := map[string]bool{}
	for proposal := range Proposals(t.Context(), machine, Options{}) {
		text, err := json.Marshal(proposal.Witnesses)
		if err != nil || seen[string(text)] {
			t.Errorf("%s again from %s: %v", text, proposal.Strategy, err)
		}
		seen[string(text)] = true
	}
	if len(seen) < 2 {
		t.Errorf("got %d proposals, and want at least the copy and the upper limit", len(seen))
	}
}

// Holding the middle input passes every first trial, and fails only after some hundred steps.
func TestAPolicyThatFalsificationBeatsIsFittedAgain(t *testing.T) {
	source := fixture.Problem{Dynamics: "x' = x + u", Inputs: "0 <= u <= 2", Initial: "x == 0", Formula: "exists q. G x[q] <= 300"}
	proposal, found := firstBy(t.Context(), "witness/from-constants", newMachine(t, source), Options{})
	if !found {
		t.Fatal("no proposal")
	}
	shape{inputs: "u[q] == 0"}.check(t, source, proposal)
}

func TestSpansTellWhichStrategyAndMovesMadeAProposal(t *testing.T) {
	recorder := trace.NewRecorder()
	ctx := only(recorder.Attach(t.Context(), "test"), "witness/from-copy", "witness/from-constants", "witness/comparison")
	source := fixture.Problem{Dynamics: "x' = u", Inputs: unitInput, Initial: unitStart, Formula: "forall p. exists q. x[q] == x[p] && G u[q] == u[p]/2"}
	for range Proposals(ctx, newMachine(t, source), Options{}) {
		events := recorder.Events()
		last := events[len(events)-1]
		tookIt := slices.ContainsFunc(last.Details, slog.String("moves taken", "witness/comparison").Equal)
		if last.Name != "witness/from-copy" || last.Outcome != trace.Succeeded || !tookIt {
			t.Errorf("the last span before the proposal is %+v", last)
		}
	}
	events := recorder.Events()
	if last := events[len(events)-1]; last.Name != "witness/from-constants" || last.Outcome != alreadyProposed {
		t.Errorf("the last span is %+v", last)
	}
}
