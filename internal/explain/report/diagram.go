package report

import (
	"cmp"
	"fmt"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
)

const (
	mostDrawnStates, mostDrawnEdges = 10, 32
	mostListedEdges                 = 200
	spacing, radius                 = 130.0, 19.0
)

// diagram is an automaton with its states on one line, in the order in which runs reach them.
type diagram struct {
	// ViewBox is empty if there is too much to draw.
	ViewBox string
	Width   float64
	States  []node
	Edges   []arrow
	Omitted int
}

type node struct {
	Number int
	X      float64
}

type arrow struct {
	Number, From, To int
	Guard            string
	Accepting        bool
	// Cut says why the edge cannot be part of a violation, and Search names what found that.
	Cut, Search string
	Path        string
	X, Y        float64
}

func (s scene) diagram(searches []Search, negated bool) *diagram {
	a, d := s.argument.Automaton, &diagram{}
	accepting := a.IsAccepting()
	for _, pair := range a.Rabin {
		for _, i := range pair.Inf {
			accepting[i] = true
		}
	}
	d.Omitted = max(0, len(a.Edges)-mostListedEdges)
	for i, edge := range a.Edges[:len(a.Edges)-d.Omitted] {
		own := arrow{Number: i, From: edge.From, To: edge.To, Guard: s.problem.Describe(a, []int{i}), Accepting: accepting[i]}
		var from string
		if own.Cut, from = s.cut(i); own.Cut != "" {
			own.Search = finder(searches, from, own.Guard, negated)
		}
		d.Edges = append(d.Edges, own)
	}
	if a.States <= mostDrawnStates && len(a.Edges) <= mostDrawnEdges {
		d.layOut(a)
	}
	return d
}

// cut says what the argument shows of an edge, and gives the guard after which it does.
func (s scene) cut(i int) (reason, from string) {
	if slices.Contains(s.argument.Dead, i) {
		return "No run takes it.", "true"
	}
	for k, b := range s.argument.Barriers {
		if slices.Contains(b.Avoid, i) && len(b.From) > 0 {
			return fmt.Sprintf("Barrier %d rules it out after e%d.", k+1, b.From[0]), s.problem.Describe(s.argument.Automaton, b.From)
		}
	}
	for k, rank := range s.argument.Ranks {
		if slices.Contains(rank.Falls, i) {
			return fmt.Sprintf("Rank %d falls on it, so it cannot recur for ever.", k+1), ""
		}
	}
	return "", ""
}

// finder names the search that was about a pair, or else the one that proved the whole formula.
func finder(searches []Search, from, avoid string, negated bool) (title string) {
	for _, s := range searches {
		switch {
		case s.Outcome != v1alpha1.OutcomeFound:
		case slices.ContainsFunc(s.Spec.Pairs, func(p v1alpha1.Pair) bool { return p.From == from && p.Avoid == avoid }):
			title = cmp.Or(title, s.Title)
		case s.Spec.Goal != nil && s.Spec.Goal.Negate == negated:
			return s.Title
		}
	}
	return title
}

// layOut draws loops above the line, and other edges straight or below it. Edges that would coincide take wider curves.
func (d *diagram) layOut(a *automaton.Automaton) {
	component := a.Components()
	for state := range a.States {
		d.States = append(d.States, node{Number: state})
	}
	slices.SortStableFunc(d.States, func(m, n node) int { return cmp.Compare(component[n.Number], component[m.Number]) })
	place := make([]int, a.States)
	for k := range d.States {
		d.States[k].X, place[d.States[k].Number] = spacing*float64(k), k
	}
	top, bottom, taken := -2*radius, 2*radius, map[[2]int]float64{}
	for i := range d.Edges {
		e := &d.Edges[i]
		from, to := place[e.From], place[e.To]
		ends := [2]int{min(from, to), max(from, to)}
		x, y, rank := spacing*float64(from), spacing*float64(to), taken[ends]
		switch taken[ends]++; {
		case from == to:
			e.X, e.Y = x, -52-28*rank
			e.Path = fmt.Sprintf("M%g,-16 C%g,%.1f %g,%.1[3]f %[5]g,-18", x-10, x-48-22*rank, (e.Y+4)/0.75, x+48+22*rank, x+11)
		case to == from+1 && rank == 0:
			e.X, e.Path = (x+y)/2, fmt.Sprintf("M%g,0 L%g,0", x+radius, y-radius-2)
		default:
			side := float64(cmp.Compare(to, from))
			e.X, e.Y = (x+y)/2, 14+22*float64(ends[1]-ends[0])+26*rank
			e.Path = fmt.Sprintf("M%g,16 Q%g,%g %g,18", x+10*side, e.X, 2*e.Y-17, y-11*side)
		}
		top, bottom = min(top, e.Y-18), max(bottom, e.Y+18)
	}
	d.Width = spacing*float64(a.States-1) + 120
	d.ViewBox = fmt.Sprintf("-60 %g %g %g", top, d.Width, bottom-top)
}
