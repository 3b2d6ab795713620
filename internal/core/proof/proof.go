// Package proof defines the proof format and checks proofs in exact arithmetic.
//
// The checker derives every obligation from the problem itself. Each says that a set is empty. It
// splits that set into conjunctions of constraints, and each conjunction must contain a Fact: a
// conjunction that is shown to have no solution, in the end by polynomial identities or by enclosures.
package proof

import (
	"bytes"
	"encoding/json"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// Format is the version of the proof format that this program writes.
const Format = 1

// CheckerVersion changes whenever the checker or the language does, so that stored verdicts are looked at again.
const CheckerVersion = "7"

// MaxBytes is the size of the largest proof that is read.
const MaxBytes = 64 << 20

// maxItems bounds the objects, lists, strings and terms of a proof, each of which takes far more memory than text.
const maxItems = 3 << 20

// Proof decides a problem's formula. It has one of Holds, Negation, Counterexample and Finite.
type Proof struct {
	Format int       `json:"format"`
	Holds  *Argument `json:"holds,omitempty"`
	// Negation is an argument for the negated formula, whose prefix is flipped.
	Negation       *Argument       `json:"negation,omitempty"`
	Counterexample *Counterexample `json:"counterexample,omitempty"`
	// Finite is for the formula or its negation, and needs no fact.
	Finite *finite.Certificate `json:"finite,omitempty"`
	// Terms follow those of the system and the formula. They are the ones that only hints have.
	Terms []model.Term `json:"terms,omitempty"`
	Facts []Fact       `json:"facts,omitempty"`
}

// Refutes reports whether the proof claims that the formula fails.
func (p *Proof) Refutes() bool {
	if p.Finite != nil {
		return p.Finite.Negated
	}
	return p.Holds == nil
}

// Marshal writes a proof file.
func Marshal(p *Proof) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(p)
	return text.Bytes(), err
}

// Room multiplies the limits on a proof file.
type Room int

// RoomFor grows with a network, as its proof does. A process that serves many users keeps to 1.
func RoomFor(problem *model.Problem) Room {
	const statesPerRoom = 2000
	return Room(1 + len(problem.States)/statesPerRoom)
}

// Bytes is the size of the largest file.
func (r Room) Bytes() int { return int(r) * MaxBytes }

// Admit fails if a proof file is past the limits.
func (r Room) Admit(data []byte) error {
	if len(data) > r.Bytes() {
		return fmt.Errorf("%w: the file has more than %d MiB", ErrTooLarge, r.Bytes()>>20)
	}
	count := func(mark string) int { return bytes.Count(data, []byte(mark)) }
	// The weights follow the memory that each takes: an object is two items, and a bare number, of which commas tell, an eighth.
	const itemsPerObject, numbersPerItem = 2, 8
	texts := count(`"`) / 2
	terms := count(" + ") + count(" - ")
	if itemsPerObject*count("{")+count("[")+texts+terms+count(",")/numbersPerItem > int(r)*maxItems {
		return fmt.Errorf("%w: the file has more than about %d objects, strings and terms", ErrTooLarge, int(r)*maxItems)
	}
	return nil
}

// Unmarshal reads a proof file. It does not check the proof.
func Unmarshal(data []byte) (*Proof, error) { return Room(1).Unmarshal(data) }

// Unmarshal reads a proof file within the room.
func (r Room) Unmarshal(data []byte) (*Proof, error) {
	if err := r.Admit(data); err != nil {
		return nil, err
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
