// Package control finds a controller for the existential traces, as the table of a cover. Floating point proposes the
// inputs, and the checker's own steps judge them.
package control

import (
	"context"
	"errors"
	"log/slog"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/search/reach"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// Reasons for which no table is found.
var (
	ErrNoRun    = errors.New("from some start, no inputs were found that satisfy the formula")
	errNoMethod = errors.New("neither steered tubes nor a game on cells applies")
)

// strategies are tried in order, until one finds a table.
var strategies = strategy.Table[*Search, reach.Budget, *cover.Cover]{
	// One optimised run for each piece of the start, with no feedback: for goals and deadlines, in any number of states.
	{Name: "table/tubes", Applies: hasWinningRun, Run: byTubes},
	// A game on cells, which are halved where it is lost: for what must hold for ever, and for unstable plants.
	{Name: "table/game", Applies: isSmall, Run: byGame},
	// The same with no deadlines, which would make the automaton large. The table is then checked against them.
	{Name: "table/timeless-game", Applies: hasLongDeadline, Run: byTimelessGame},
}

// Strategies lists the names of the ways to find a table.
func Strategies() []string { return strategies.Names() }

// Search looks for the table of one argument.
type Search struct {
	prover  *prover.Prover
	product *proof.Product
	setting *cover.Setting
	menu    *Menu
	// charted has the states, the charts and the whole menu.
	charted  cover.Cover
	steppers cover.Steppers
	sketch   *sketch
	// Each start has a locator, and a scout: the best run from its middle.
	locators []*locator
	scouts   []scout
	game     *game
	// deadline, if it is not 0, is the most steps that a game may take to a goal.
	deadline int
	// spent is the work of placing fronts and solving games.
	spent int64
}

// New prepares a search, and optimises a first run. The argument's witnesses give the starts.
func New(ctx context.Context, p *prover.Prover, product *proof.Product, menu *Menu) (*Search, error) {
	charted, err := reach.Chart(ctx, p, product)
	if err != nil {
		return nil, err
	}
	charted.Controls = menu.exact
	s := &Search{prover: p, product: product, setting: product.Setting(), menu: menu, charted: charted}
	machine, err := cover.NewMachine(ctx, s.setting, &charted)
	if err != nil {
		return nil, err
	}
	s.steppers = machine.Steppers()
	s.sketch = newSketch(p.Scaling, s.setting, charted.States, menu)
	span := trace.Start(ctx, trace.Stage, "optimise a first run", slog.Int("controls", len(menu.exact)))
	for _, start := range charted.Starts {
		own := newLocator(p.Scaling, s.setting, start.Chart)
		s.locators = append(s.locators, own)
		s.scouts = append(s.scouts, s.sketch.explore(ctx, own.at(middleOf(start.Chart.Box()))))
	}
	span.Add(slog.Float64("violation", s.Violation()))
	span.End(ctx.Err())
	return s, ctx.Err()
}

// Violation is that of the worst first run. It is below 0 if each satisfies the formula.
func (s *Search) Violation() float64 {
	worst := -certain
	for _, first := range s.scouts {
		worst = max(worst, first.violation())
	}
	return worst
}

// Find writes a table into the argument.
func (s *Search) Find(ctx context.Context, budget reach.Budget) error {
	failure := errNoMethod
	if !hasWinningRun(s, budget) {
		failure = ErrNoRun
	}
	for row := range strategies.Applicable(ctx, s, budget) {
		found, err := row.Try(ctx, s, budget, slog.Int("states", len(s.charted.States)))
		if err == nil {
			s.product.Argument.Cover = &proof.Cover{Cover: *found}
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		failure = err
	}
	return failure
}

// IsHopeless reports whether a first run fails in so few states that a beam would have found any that wins with a margin.
func (s *Search) IsHopeless() bool {
	const fewStates = 3
	return !s.isPromising() && len(s.charted.States) <= fewStates
}

func (s *Search) isPromising() bool {
	return !slices.ContainsFunc(s.scouts, func(first scout) bool { return !s.sketch.isPromising(first) })
}

// HasEnd reports whether each first run satisfies the formula within some steps, whatever comes after.
func (s *Search) HasEnd() bool {
	return s.Violation() < 0 && !slices.ContainsFunc(s.scouts, func(first scout) bool { return first.endless })
}

func hasWinningRun(s *Search, _ reach.Budget) bool { return s.Violation() < 0 }

// Work counts all that has been done, in the operations of a cover.Machine.
func (s *Search) Work() int64 { return s.spent + s.sketch.work + s.steppers[0].Work() }
