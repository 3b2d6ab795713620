package automaton

import (
	"fmt"
	"strconv"
	"strings"
)

type notation struct{ and, or, yes, no string }

// Format writes the guard in the manifest language. Each name must be able to follow "!".
func (g Guard) Format(names []string) string {
	return g.format(notation{" && ", " || ", "true", "false"}, func(atom int) string { return names[atom] })
}

func (g Guard) format(n notation, name func(atom int) string) string {
	if len(g) == 0 {
		return n.no
	}
	cubes := make([]string, len(g))
	for i, cube := range g {
		literals := make([]string, len(cube))
		for j, literal := range cube {
			literals[j] = name(literal.Atom)
			if literal.Negated {
				literals[j] = "!" + literals[j]
			}
		}
		cubes[i] = strings.Join(literals, n.and)
		if len(cube) == 0 {
			cubes[i] = n.yes
		}
	}
	return strings.Join(cubes, n.or)
}

func quoted(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}

func (a *Automaton) acceptingStates() []bool {
	states := make([]bool, a.States)
	for _, i := range a.Accepting {
		states[a.Edges[i].From] = true
	}
	return states
}

// HOA writes a result of StateBased in the Hanoi Omega-Automata format.
func (a *Automaton) HOA(names []string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "HOA: v1\nStates: %d\nStart: %d\nAP: %d", a.States, Start, len(names))
	for _, name := range names {
		text.WriteString(" " + quoted(name))
	}
	text.WriteString("\nacc-name: Buchi\nAcceptance: 1 Inf(0)\nproperties: trans-labels explicit-labels state-acc\n--BODY--\n")
	accepting := a.acceptingStates()
	for state, edges := range a.Outgoing() {
		fmt.Fprintf(&text, "State: %d", state)
		if accepting[state] {
			text.WriteString(" {0}")
		}
		text.WriteString("\n")
		for _, i := range edges {
			fmt.Fprintf(&text, "[%s] %d\n", a.Edges[i].Guard.format(notation{"&", " | ", "t", "f"}, strconv.Itoa), a.Edges[i].To)
		}
	}
	return text.String() + "--END--\n"
}

// DOT writes a result of StateBased for Graphviz.
func (a *Automaton) DOT(names []string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "digraph automaton {\n  rankdir=LR\n  start [shape=point]\n  start -> %d\n", Start)
	for state, accepting := range a.acceptingStates() {
		shape := "circle"
		if accepting {
			shape = "doublecircle"
		}
		fmt.Fprintf(&text, "  %d [shape=%s]\n", state, shape)
	}
	for _, edge := range a.Edges {
		fmt.Fprintf(&text, "  %d -> %d [label=%s]\n", edge.From, edge.To, quoted(edge.Guard.Format(names)))
	}
	return text.String() + "}\n"
}
