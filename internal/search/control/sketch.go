package control

import (
	"math"
	"math/rand/v2"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/cover"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// certain is the robustness of what is true beyond doubt.
	certain = 1e3
	// stepWork is what a step in floating point counts for, for each tracked state and each claim.
	stepWork = 100
)

// sketch runs the traces in floating point, in scaled variables. It gives each run of the automaton a degree: the
// least robustness of a guard on its way.
type sketch struct {
	scaling      *numeric.Scaling
	menu         *Menu
	states       []poly.Var
	laws         []*numeric.Function
	atoms        []gauge
	random       *rand.Rand
	isCalibrated bool
	edges        [][]edge
	// transient marks the states of the automaton that lie on no cycle.
	transient []bool
	// letter, next and claims are room for one step.
	letter, next []float64
	claims       []claim
	work         int64
}

func newSketch(scaling *numeric.Scaling, setting *cover.Setting, states []poly.Var, menu *Menu) *sketch {
	problem := setting.Problem
	transient := transientStates(setting.Automaton)
	k := &sketch{
		scaling: scaling, random: numeric.Seeded(), menu: menu, states: states,
		edges: edgesOf(setting, transient), transient: transient,
		letter: make([]float64, len(problem.Atoms)), next: make([]float64, len(states)),
	}
	for _, v := range states {
		k.laws = append(k.laws, scaling.Function(v, problem.Law(v)))
	}
	for _, atom := range problem.Atoms {
		k.atoms = append(k.atoms, newGauge(scaling, atom.Set))
	}
	return k
}

// claim is the best run of the automaton into one state. Its degree is above 0 if there really is one. Of those that
// took an accepting edge in the tail, the best has the degree accepted.
type claim struct {
	state            int
	degree, accepted float64
}

// course is a run of the traces so far.
type course struct {
	at     numeric.Point
	claims []claim
	// doom is the greatest degree of a doomed run, and threat that of a threatening edge at the latest step.
	doom, threat float64
}

func (c *course) begin(at numeric.Point) {
	c.at = append(c.at[:0], at...)
	c.claims = append(c.claims[:0], claim{automaton.Start, certain, -certain})
	c.doom = -certain
}

func (c *course) copyFrom(other *course) {
	c.at = append(c.at[:0], other.at...)
	c.claims = append(c.claims[:0], other.claims...)
	c.doom = other.doom
	c.threat = other.threat
}

// alive is below 0 once no run of the automaton is left, but for doomed ones.
func (c *course) alive() float64 {
	degree := -certain
	for _, own := range c.claims {
		degree = max(degree, own.degree)
	}
	return degree
}

// step reads one letter under a control, and moves on. The tail of a run stands for all later time.
func (k *sketch) step(c *course, control int, isTail bool) {
	k.work += stepWork * int64(len(k.states)+len(c.claims))
	for j, v := range k.menu.inputs {
		c.at[v] = k.menu.scaled[control][j]
	}
	k.read(c, isTail)
	for j, law := range k.laws {
		k.next[j] = law.At(c.at)
	}
	for j, v := range k.states {
		if math.Abs(k.next[j]) < numeric.Far {
			c.at[v] = k.next[j]
		} else {
			c.doom = max(c.doom, c.alive())
		}
	}
}

func (k *sketch) read(c *course, isTail bool) {
	for j := range k.letter {
		k.letter[j] = math.NaN()
	}
	k.claims = k.claims[:0]
	c.threat = -certain
	for _, from := range c.claims {
		for j := range k.edges[from.state] {
			e := &k.edges[from.state][j]
			guard := k.robustness(e.Guard, c.at)
			to := claim{e.To, min(from.degree, guard), min(from.accepted, guard)}
			if e.dooms {
				c.doom = max(c.doom, to.degree)
				continue
			}
			if e.accepts && isTail {
				to.accepted = to.degree
			}
			if e.threatens {
				c.threat = max(c.threat, to.degree)
			}
			k.merge(to)
		}
	}
	c.claims = append(c.claims[:0], k.claims...)
}

func (k *sketch) merge(to claim) {
	for j, other := range k.claims {
		if other.state == to.state {
			k.claims[j] = claim{to.state, max(to.degree, other.degree), max(to.accepted, other.accepted)}
			return
		}
	}
	k.claims = append(k.claims, to)
}

func (k *sketch) robustness(guard automaton.Guard, at numeric.Point) float64 {
	best := -certain
	for _, cube := range guard {
		least := certain
		for _, literal := range cube {
			if math.IsNaN(k.letter[literal.Atom]) {
				k.letter[literal.Atom] = k.atoms[literal.Atom].at(at)
			}
			if literal.Negated {
				least = min(least, -k.letter[literal.Atom])
			} else {
				least = min(least, k.letter[literal.Atom])
			}
		}
		best = max(best, least)
	}
	return best
}

// score judges a whole run. It satisfies the formula if both doom and pending are below 0.
type score struct {
	// pending is the degree of what is still owed at the end.
	doom, pending float64
	// endless says that the automaton still watches the run.
	endless bool
}

func (k *sketch) judge(c *course) score {
	own := score{c.doom, -certain, c.alive() > 0}
	for _, last := range c.claims {
		if k.transient[last.state] {
			own.pending = max(own.pending, last.degree)
		}
		own.pending = max(own.pending, last.accepted)
	}
	return own
}

func (s score) violation() float64 { return max(s.doom, s.pending) }

// cost also counts the better part a little, so that it improves where the other cannot.
func (s score) cost() float64 {
	const share, ample = 0.1, 1
	return s.violation() + share*max(min(s.doom, s.pending), -ample)
}
