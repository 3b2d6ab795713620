package task

import (
	"encoding/json"
	"fmt"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// maxKnownBytes is the most that spec.known of a BarrierSearch may hold.
const maxKnownBytes = 128 << 10

// Known is what a search that failed hands on to a later one. Nothing in it is trusted: it decides only what is
// tried, and whatever goes into a proof is proved by the search that returns it.
type Known struct {
	Reach Reach `json:"reach,omitzero"`
	// Degree is the highest that was tried. The members below are for the same claim at a higher one.
	Degree int `json:"degree,omitempty"`
	// Proposals lists, for each round of the search for witnesses, all that it had to propose.
	Proposals map[string][]Proposal `json:"proposals,omitempty"`
	// Lemmas holds, by a digest of its clauses, what each failed search for invariants had found by location.
	Lemmas map[string][][]model.Set `json:"lemmas,omitempty"`
}

// Reach is how far the search for a set that no run leaves has come.
type Reach struct {
	// Sets has everything for a plant of which none was found.
	Sets proof.Reach `json:"set,omitzero"`
	// Tried names the strategies that found none, each after the name of its plant.
	Tried []string `json:"tried,omitempty"`
}

// IsZero reports whether nothing is known.
func (r Reach) IsZero() bool { return r.Sets.IsZero() && len(r.Tried) == 0 }

// Proposal is witnesses that have survived simulation.
type Proposal struct {
	Witnesses proof.Witnesses `json:"witnesses,omitempty"`
	Strategy  string          `json:"strategy,omitempty"`
	Hinted    bool            `json:"hinted,omitempty"`
}

// Bounded drops what is past the limit on size, the bulkiest kind first. That only costs the time to find it again.
func (k Known) Bounded() Known {
	for _, kept := range []Known{k, {Reach: k.Reach, Proposals: k.Proposals}, {Reach: k.Reach}} {
		if text, err := json.Marshal(kept); err == nil && len(text) <= maxKnownBytes {
			return kept
		}
	}
	return Known{}
}

// Text writes spec.known of a BarrierSearch. That is empty if nothing is known, or if a search could not read it.
func (k Known) Text() string {
	text, err := json.Marshal(k.Bounded())
	if err != nil || string(text) == "{}" {
		return ""
	}
	if _, err := readKnown(string(text)); err != nil {
		return ""
	}
	return string(text)
}

func readKnown(text string) (known Known, err error) {
	if text == "" {
		return Known{}, nil
	}
	if err := json.Unmarshal([]byte(text), &known); err != nil {
		return Known{}, &model.Error{Field: "spec.known", Cause: fmt.Sprintf("it is not what a search hands on (%v); leave it out", err)}
	}
	return known, nil
}
