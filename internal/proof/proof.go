// Package proof defines the proof format and checks proofs in exact arithmetic.
//
// The checker derives every obligation from the problem itself. Each says that a set is empty. It
// splits that set into conjunctions of constraints, and each conjunction must contain a Fact: a
// conjunction that a polynomial identity shows to have no solution.
package proof

import (
	"bytes"
	"encoding/json"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/model"
)

// Format is the version of the proof format that this program writes.
const Format = 1

// CheckerVersion changes whenever the checker does, so that stored proofs are checked again.
const CheckerVersion = "1"

// MaxBytes is the size of the largest proof that is read.
const MaxBytes = 64 << 20

// Proof shows that a problem's formula holds.
type Proof struct {
	Format int       `json:"format"`
	Holds  *Argument `json:"holds"`
	Facts  []Fact    `json:"facts,omitempty"`
}

// Argument shows that an automaton for the violations of the body accepts no tuple of traces.
type Argument struct {
	// Automaton accepts every word that violates the body. No edge enters its start state.
	Automaton *automaton.Automaton `json:"automaton"`
	// Reach is a set over the states of trace 0 that no trace leaves.
	Reach model.Set `json:"reach,omitzero"`
	// Dead lists edges that no run takes.
	Dead     []int     `json:"dead,omitempty"`
	Barriers []Barrier `json:"barriers,omitempty"`
}

// Barrier shows that after an edge of From, a run takes no edge of Avoid for as long as it stays in
// the strongly connected components that From enters.
type Barrier struct {
	// Set is where the barrier functions are at most 0: the edges of From lead into it, the edges
	// inside the components keep it, and no edge of Avoid is enabled in it.
	Set   model.Set `json:"set"`
	From  []int     `json:"from"`
	Avoid []int     `json:"avoid"`
}

// Marshal writes a proof file.
func Marshal(p *Proof) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(p)
	return text.Bytes(), err
}

// Unmarshal reads a proof file. It does not check the proof.
func Unmarshal(data []byte) (*Proof, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("%w: the file has more than %d MiB", ErrTooLarge, MaxBytes>>20)
	}
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	var header struct {
		Format int `json:"format"`
	}
	if err := json.Unmarshal(data, &header); err != nil {
		return nil, fmt.Errorf("not a proof file: %w", err)
	}
	if header.Format != Format {
		return nil, fmt.Errorf("the proof has format %d, and this version reads format %d", header.Format, Format)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	var p Proof
	if err := decoder.Decode(&p); err != nil {
		return nil, fmt.Errorf("reading the proof: %w", err)
	}
	return &p, nil
}
