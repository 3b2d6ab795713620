package proof_test

import (
	"encoding/json"
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Each forgery is about constraints that have a solution, and breaks one condition alone.
func TestAFactNeedsItsIdentityItsSignsAndSoundChanges(t *testing.T) {
	for _, c := range []struct {
		name, fact string
		want       error
	}{
		{"a square is not negative", `{"constraints":["v0^2 - 2*v0 + 1 < 0"],"positive":[0],"terms":[{"basis":["v0","1"],"squares":[{"weight":"1","row":[1,-1]}]}]}`, nil},
		{"an equality is substituted", `{"constraints":["v0 > 0","v0 + 1 == 0"],"changes":[{"var":0,"value":"-1"}],"positive":[0],"terms":[{"constant":"1"}]}`, nil},
		{"wrong identity", `{"constraints":["v0^2 - 2*v0 < 0"],"positive":[0],"terms":[{"basis":["v0","1"],"squares":[{"weight":"1","row":[1,-1]}]}]}`, proof.ErrIdentity},
		{"empty identity", `{"constraints":["v0 > 0"]}`, proof.ErrIdentity},
		{"indefinite Gram matrix", `{"constraints":["v0^2 > 0"],"positive":[0],"terms":[{"basis":["v0"],"squares":[{"weight":"-1","row":[1]}]}]}`, proof.ErrSign},
		{"negative lambda", `{"constraints":["v0 > 0"],"positive":[0],"terms":[{"factors":[0],"constant":"-1"}]}`, proof.ErrSign},
		{"closed taken for strict", `{"constraints":["v0 >= 0","v0 <= 0"],"positive":[0],"terms":[{"factors":[1],"constant":"1"}]}`, proof.ErrSign},
		{"inequality taken for equality", `{"constraints":["v0 > 0"],"positive":[0],"multiples":[{"of":0,"by":"-1"}]}`, proof.ErrSign},
		{"unequal taken for a sign", `{"constraints":["v0 < 0","v0 != 0"],"positive":[0],"terms":[{"factors":[1],"constant":"1"}]}`, proof.ErrSign},
		{"a value picked freely", `{"constraints":["v0 > 0"],"changes":[{"var":0,"value":"0"}],"positive":[0]}`, proof.ErrChange},
		{"a change that is not onto", `{"constraints":["v0 < 0"],"changes":[{"var":0,"value":"v0^2"}],"positive":[0],"terms":[{"basis":["v0"],"squares":[{"weight":"1","row":[1]}]}]}`, proof.ErrChange},
		{"an inequality is substituted", `{"constraints":["v0 > 0","v0 >= 0"],"changes":[{"var":0,"value":"0"}],"positive":[0]}`, proof.ErrChange},
		{"a repeated position", `{"constraints":["v0 > 0"],"terms":[{"basis":["1"],"squares":[{"weight":"1","at":[0,0],"row":[1,-1]}]}]}`, proof.ErrMalformed},
		{"no such constraint", `{"constraints":["v0 > 0"],"positive":[1]}`, proof.ErrMalformed},
		{"an enormous product", `{"constraints":["v0^200 > 0"],"positive":[0,0]}`, proof.ErrTooLarge},
	} {
		t.Run(c.name, func(t *testing.T) {
			var fact proof.Fact
			if err := json.Unmarshal([]byte(c.fact), &fact); err != nil {
				t.Fatal(err)
			}
			if err := fact.Check(t.Context()); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		})
	}
}
