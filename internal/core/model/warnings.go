package model

import (
	"fmt"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

const (
	// maxWarnings keeps a generated system or formula that repeats one slip from burying its verdict.
	maxWarnings = 8
	// longestQuote is the most runes of the manifest that one message repeats.
	longestQuote = 80
)

// warnings gathers the places at which a valid manifest may not say what its author meant. A nil one drops them.
type warnings struct {
	messages []string
	places   []place
	// raised also counts those that were dropped.
	raised int
}

// place is a range of bytes in a field.
type place struct {
	field      string
	start, end int
}

// further returns an empty list, which leaves out what this one covers.
func (w *warnings) further() *warnings { return &warnings{places: slices.Clone(w.places)} }

// add warns of a node, unless a warning already covers it. One slip often shows in several ways.
func (w *warnings) add(text Text, n *lang.Node, format string, values ...any) {
	if w == nil {
		return
	}
	w.raised++
	covers := func(p place) bool { return p.field == text.Field && p.start <= n.Start && n.End <= p.end }
	if len(w.messages) == maxWarnings || slices.ContainsFunc(w.places, covers) {
		return
	}
	w.places = append(w.places, place{text.Field, n.Start, n.End})
	w.messages = append(w.messages, text.locate(lang.Errorf(n.Start, format, values...)).Error()+".")
}

// quote is a part of a text, which is written out only if a message needs it.
type quote struct {
	text Text
	node *lang.Node
}

func (t Text) quote(n *lang.Node) fmt.Stringer { return quote{t, n} }

func (q quote) String() string { return shortened(q.text.Value[q.node.Start:q.node.End]) }

// reading is a node as it is understood, fully bracketed.
type reading struct{ node *lang.Node }

func (r reading) String() string { return shortened(r.node.String()) }

// shortened puts a text on one line, and cuts its middle out if it is long.
func shortened(text string) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) <= longestQuote {
		return string(runes)
	}
	return string(runes[:longestQuote/2]) + " ... " + string(runes[len(runes)-longestQuote/2:])
}
