package falsify

import (
	"context"
	"slices"
	"sort"
	"strconv"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// maxCycle is the number of steps after the stem in which a repetition is looked for.
const maxCycle = 512

// exactRun is the first steps of a scenario as the checker sees them. It is the problem of an ending.
type exactRun struct {
	*certifier
	*exactScenario
	bits int
	// letters leave out the atoms that the intervals leave open.
	letters []automaton.Cube
	// badPrefix is the least number of letters that violate the body however the word goes on, or 0.
	badPrefix  int
	repetition repetition
	// limit is worked out when an ending first asks for it.
	limit *limit
}

// repetition says that at some step the states and inputs are exactly those of period steps before. The period
// is 0 if they never are.
type repetition struct{ step, period int }

// replay raises the precision until the letters have a bad prefix, or no atom is left open.
func (c *certifier) replay(ctx context.Context, s *exactScenario, length int) (*exactRun, error) {
	isOpen := func(letter automaton.Cube) bool { return len(letter) < len(c.problem.Atoms) }
	var finest *exactRun
	var failure error
	for _, bits := range precisionsFrom(c.bitsFor(ctx, s, length)) {
		run, err := c.replayAt(ctx, s, length, bits)
		if err != nil {
			failure = err
			continue
		}
		finest = run
		if run.badPrefix > 0 || !slices.ContainsFunc(run.letters, isOpen) {
			break
		}
	}
	if finest == nil {
		return nil, failure
	}
	return finest, nil
}

func (c *certifier) replayAt(ctx context.Context, s *exactScenario, length, bits int) (*exactRun, error) {
	run := &exactRun{certifier: c, exactScenario: s, bits: bits}
	states := c.problem.AllStates(len(c.problem.Prefix))
	firstSeen := map[string]int{}
	noteRepetition := func(step int, box proof.Box) {
		inLoop := step - len(s.stem)
		if inLoop < 0 || inLoop > maxCycle || run.repetition.period > 0 {
			return
		}
		key, isExact := configuration(inLoop%len(s.loop), box, states)
		if !isExact {
			return
		}
		if first, known := firstSeen[key]; known {
			run.repetition = repetition{step, step - first}
		}
		firstSeen[key] = step
	}
	letters, _, err := s.prefix(length, bits).Replay(ctx, c.problem, noteRepetition)
	if err != nil {
		return nil, err
	}
	run.letters = letters
	run.badPrefix = c.shortestBadPrefix(letters)
	return run, nil
}

// configuration writes a place in the loop of inputs with the values of the states, if these are exact.
func configuration(phase int, box proof.Box, states []poly.Var) (text string, isExact bool) {
	values := []string{strconv.Itoa(phase)}
	for _, v := range states {
		if !box[v].IsExact() {
			return "", false
		}
		values = append(values, box[v].Low.RatString())
	}
	return strings.Join(values, " "), true
}

// shortestBadPrefix returns the least number of letters that violate the body however the word goes on, or 0.
func (c *certifier) shortestBadPrefix(letters []automaton.Cube) int {
	isBad := func(length int) bool {
		return automaton.Word{Letters: append(letters[:length:length], nil), Loop: length}.Satisfies(c.violation)
	}
	if !isBad(len(letters)) {
		return 0
	}
	return max(1, sort.Search(len(letters), isBad))
}
