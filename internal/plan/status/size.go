package status

import (
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
)

// Limits that keep an object well under the API server's size limit.
const (
	maxText  = 4000
	maxItems = 32
	// maxEvidence bounds all the formulas of one status together.
	maxEvidence = 64 << 10
)

const tooLong = "(long: see the stored proof)"

func shortened(text string) string {
	if len(text) <= maxText {
		return text
	}
	return strings.ToValidUTF8(text[:maxText-len("...")], "") + "..."
}

func shortenedAll(texts []string) (all []string) {
	for _, text := range first(texts) {
		all = append(all, shortened(text))
	}
	return all
}

// whole points to the proof in place of a long formula, since part of one would mislead.
func whole(formula string) string {
	if len(formula) > maxText {
		return tooLong
	}
	return formula
}

func first[T any](items []T) []T { return items[:min(len(items), maxItems)] }

// bounded returns evidence with its long lists cut and its long formulas left to the proof.
func bounded(evidence v1alpha1.Evidence) v1alpha1.Evidence {
	e, room := *evidence.DeepCopy(), maxEvidence
	fit := func(formulas ...*string) {
		for _, formula := range formulas {
			*formula = whole(*formula)
			if len(*formula) > max(room, len(tooLong)) {
				*formula = tooLong
			}
			room -= len(*formula)
		}
	}
	fitAll := func(formulas []string) []string {
		if len(formulas) > maxItems {
			formulas = append(first(formulas), tooLong)
		}
		for k := range formulas {
			fit(&formulas[k])
		}
		return formulas
	}
	if c := e.Counterexample; c != nil {
		c.Failure, c.Then, c.Table = shortened(c.Failure), shortened(c.Then), shortenedAll(c.Table)
	}
	if f := e.FiniteState; f != nil {
		f.Claim, f.Traces, f.Runs = shortened(f.Claim), shortenedAll(f.Traces), shortenedAll(f.Runs)
	}
	if c := e.Cover; c != nil {
		c.States, c.Within = fitAll(c.States), fitAll(c.Within)
		fit(&c.Rest)
	}
	e.Witnesses, e.Barriers, e.Invariants, e.Ranks = first(e.Witnesses), first(e.Barriers), first(e.Invariants), first(e.Ranks)
	for k := range e.Witnesses {
		w := &e.Witnesses[k]
		w.Foresees, w.Starts, w.Inputs = fitAll(w.Foresees), fitAll(w.Starts), fitAll(w.Inputs)
		fit(&w.When, &w.Keeps)
	}
	for k := range e.Barriers {
		fit(&e.Barriers[k].Set, &e.Barriers[k].From, &e.Barriers[k].Avoid)
	}
	for k := range e.Invariants {
		fit(&e.Invariants[k].Set, &e.Invariants[k].When)
	}
	for k := range e.Ranks {
		e.Ranks[k].Values = fitAll(e.Ranks[k].Values)
		fit(&e.Ranks[k].Falls, &e.Ranks[k].By)
	}
	return e
}
