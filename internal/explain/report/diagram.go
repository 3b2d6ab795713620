package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
)

// Beyond these a picture, and then a list, is too crowded to read.
const (
	mostDrawnStates, mostDrawnEdges = 10, 32
	mostListedEdges                 = 200
)

// Lengths in pixels.
const (
	spacing, radius     = 130.0, 19.0
	labelRoom, sideRoom = 18.0, 60.0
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
	a := s.argument.Automaton
	d := &diagram{}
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
		own.Cut, from = s.cut(i)
		if own.Cut != "" {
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

// layOut puts the states on a line, and draws loops above it, and other edges straight or below it.
func (d *diagram) layOut(a *automaton.Automaton) {
	component := a.Components()
	for state := range a.States {
		d.States = append(d.States, node{Number: state})
	}
	slices.SortStableFunc(d.States, func(m, n node) int { return cmp.Compare(component[n.Number], component[m.Number]) })
	column := make([]int, a.States)
	for k := range d.States {
		d.States[k].X = spacing * float64(k)
		column[d.States[k].Number] = k
	}
	top, bottom := -2*radius, 2*radius
	// Edges that would coincide take wider curves, by the number of earlier ones between the same columns.
	taken := map[[2]int]float64{}
	for i := range d.Edges {
		e := &d.Edges[i]
		from, to := column[e.From], column[e.To]
		ends := [2]int{min(from, to), max(from, to)}
		switch earlier := taken[ends]; {
		case from == to:
			e.loop(from, earlier)
		case to == from+1 && earlier == 0:
			e.straight(from, to)
		default:
			e.bow(from, to, earlier)
		}
		taken[ends]++
		top = min(top, e.Y-labelRoom)
		bottom = max(bottom, e.Y+labelRoom)
	}
	d.Width = spacing*float64(a.States-1) + 2*sideRoom
	d.ViewBox = fmt.Sprintf("%g %g %g %g", -sideRoom, top, d.Width, bottom-top)
}

// A curve leaves a state at the point (leaveX, leaveY) of its rim, and arrives a little outside it, to fit the arrowhead.
const (
	leaveX, leaveY   = 10.0, 16.0
	arriveX, arriveY = 11.0, 18.0
	headRoom         = 2.0
)

func (e *arrow) loop(column int, earlier float64) {
	const (
		height, moreHeight = 52, 28
		spread, moreSpread = 48, 22
		// The middle of a cubic curve lies at 3/4 of the height of its controls, and 1/4 of that of its ends.
		controlShare = 0.75
	)
	e.X = spacing * float64(column)
	e.Y = -height - moreHeight*earlier
	controlY := (e.Y + leaveY*(1-controlShare)) / controlShare
	reach := spread + moreSpread*earlier
	e.Path = fmt.Sprintf("M%g,%g C%g,%.1f %g,%.1f %g,%g", e.X-leaveX, -leaveY, e.X-reach, controlY, e.X+reach, controlY, e.X+arriveX, -arriveY)
}

func (e *arrow) straight(from, to int) {
	start, end := spacing*float64(from), spacing*float64(to)
	e.X = (start + end) / 2
	e.Path = fmt.Sprintf("M%g,0 L%g,0", start+radius, end-radius-headRoom)
}

// bow passes below the line, the deeper the more columns it spans.
func (e *arrow) bow(from, to int, earlier float64) {
	const leastDepth, depthPerColumn, moreDepth = 14, 22, 26
	start, end := spacing*float64(from), spacing*float64(to)
	side := float64(cmp.Compare(to, from))
	e.X = (start + end) / 2
	e.Y = leastDepth + depthPerColumn*math.Abs(float64(to-from)) + moreDepth*earlier
	// The middle of a quadratic curve lies halfway between its control and the middle of its ends.
	controlY := 2*e.Y - (leaveY+arriveY)/2
	e.Path = fmt.Sprintf("M%g,%g Q%g,%g %g,%g", start+leaveX*side, leaveY, e.X, controlY, end-arriveX*side, arriveY)
}
