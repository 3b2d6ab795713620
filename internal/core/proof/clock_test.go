package proof_test

import (
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// chain is the argument for G of atom 0 along states that each have a twin for after a violation. State k leads to
// next[k], and it and its twin have the mode modes[k].
func chain(w proof.Witness, loop int, next, modes []int) *proof.Argument {
	count := len(next)
	a := &proof.Argument{Automaton: &automaton.Automaton{States: 2 * count}, Witnesses: proof.Witnesses{w}, Clock: &proof.Clock{Loop: loop, Modes: append(modes, modes...)}}
	for from, to := range next {
		a.Automaton.Add(automaton.Edge{From: from, To: to, Guard: yes}, false)
		a.Dead = append(a.Dead, len(a.Automaton.Edges))
		a.Automaton.Add(automaton.Edge{From: from, To: count + to, Guard: no}, false)
		a.Automaton.Add(automaton.Edge{From: count + from, To: count + to, Guard: always}, true)
	}
	return a
}

func TestAClockCountsTheSteps(t *testing.T) {
	counter := system("0 <= w <= 1", "x == 0", "x' = x + w")
	run := func(f forger, inputs ...string) proof.Witness {
		return keeping(f.witness(0, "0", inputs...), f.set("x[p] == 0"), f.set("x[p] == 1"), f.set("x[p] == 2"))
	}
	f := forge(t, counter, "exists p. forall q. G x[p] <= 2")
	f.holds(chain(run(f, "1", "1", "0"), 2, []int{1, 2, 2}, []int{0, 1, 2}), nil, "")
	f.holds(chain(run(f, "1", "1", "1"), 2, []int{1, 2, 2}, []int{0, 1, 2}), proof.ErrOpen, "the witness keeps its relation")
	f.holds(chain(run(f, "1", "1", "0"), 2, []int{1, 2, 2}, []int{0, 1, 3}), proof.ErrMalformed, "clock")
	f.holds(chain(run(f, "1", "1", "0"), 3, []int{1, 2, 2}, []int{0, 1, 2}), proof.ErrMalformed, "clock")
	short := chain(run(f, "1", "1", "0"), 2, []int{1, 2, 2}, []int{0, 1, 2})
	short.Clock.Modes = short.Clock.Modes[1:]
	f.holds(short, proof.ErrMalformed, "clock")

	// x must rise twice. The automaton stays in the mode in which it has risen once.
	forced := system("0 <= w <= 1", "x == 0", "x' = min(x + 1, 2) + 0*w")
	f = forge(t, forced, "exists p. G x[p] <= 1")
	f.holds(chain(run(f, "0", "0", "0"), 2, []int{1, 1}, []int{0, 1}), proof.ErrClock, "")
	// The automaton starts in the last mode, which no start is in.
	late := chain(run(f, "0", "0", "0"), 2, []int{1, 1}, []int{2, 2})
	late.Invariants = []model.Set{{}, model.Nothing(), {}, {}}
	f.holds(late, proof.ErrClock, "")
}

// In the first mode the witness is taken to be at its start, where it keeps x == 0 for one more step.
func TestAClockNeverComesBackToTheStart(t *testing.T) {
	f := forge(t, system("w == 0", "x == 0 && y == 0", "x' = x + max(y - 1, 0) + w", "y' = y + 1"), "exists p. G x[p] == 0")
	w := keeping(f.witness(0, "0; 0", "0", "0"), f.set("x[p] == 0"), f.set("x[p] == 0 && y[p] == 1"))
	f.holds(chain(w, 0, []int{1, 2, 1}, []int{0, 1, 0}), proof.ErrMalformed, "comes back")
}
