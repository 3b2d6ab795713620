package proof_test

import (
	"encoding/json"
	"errors"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/finite"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// finiteClaim is a formula, a certificate for it as a proof file has it, and what the checker should say.
type finiteClaim struct {
	source               model.Source
	formula, certificate string
	want                 error
}

func checkFinite(t *testing.T, claims map[string]finiteClaim) {
	for name, c := range claims {
		t.Run(name, func(t *testing.T) {
			p := &proof.Proof{Format: proof.Format}
			if err := json.Unmarshal([]byte(c.certificate), &p.Finite); err != nil {
				t.Fatal(err)
			}
			if err := proof.Check(t.Context(), forge(t, c.source, c.formula).Problem, p); !errors.Is(err, c.want) {
				t.Errorf("got %v, want %v", err, c.want)
			}
		})
	}
}

var (
	lamp = system("u in {0, 1}", "x == 0", "x' = u")
	dark = system("", "x == 0", "x' = x")
	// Once the lamp is lit, y runs out of the domain.
	fused = restricted(system("u in {0, 1}", "x == 0 && y == 0", "x' = u", "y' = if x == 1 || y > 0 then y + 1 else 0"), "y <= 3")
	// Here it does so whatever the lamp does.
	doomed = restricted(system("", "x == 0 && y == 0", "x' = x", "y' = y + 1"), "y <= 3")
)

func TestFiniteRunsAreTraces(t *testing.T) {
	const lit = `{"runs": [{"start": ["0"], "inputs": [["1"], ["1"]], "loop": 1}]}`
	checkFinite(t, map[string]finiteClaim{
		"true":      {lamp, "exists p. F G x[p] == 1", lit, nil},
		"refuting":  {lamp, "forall p. G F x[p] == 0", `{"negated": true, ` + lit[1:], nil},
		"universal": {lamp, "forall p. F G x[p] == 1", lit, finite.ErrMalformed},
		"start":     {lamp, "exists p. G x[p] == 1", `{"runs": [{"start": ["1"], "inputs": [["1"]], "loop": 0}]}`, finite.ErrNoTrace},
		"input":     {lamp, "exists p. F x[p] == 2", `{"runs": [{"start": ["0"], "inputs": [["2"], ["2"]], "loop": 1}]}`, finite.ErrNoTrace},
		"loop":      {system("", "x == 0", "x' = 1"), "exists p. G x[p] == 0", `{"runs": [{"start": ["0"], "inputs": [[]], "loop": 0}]}`, finite.ErrNoTrace},
		"domain":    {restricted(lamp, "x == 0"), "exists p. F x[p] == 1", lit, finite.ErrNoTrace},
		"unread":    {doomed, "exists p. G x[p] == 0", `{"runs": [{"start": ["0", "0"], "inputs": [[]], "loop": 0}]}`, finite.ErrNoTrace},
		"no loop":   {lamp, "exists p. G x[p] == 0", `{"runs": [{"start": ["0"], "inputs": [["0"]], "loop": 1}]}`, finite.ErrMalformed},
		"no inputs": {lamp, "exists p. G x[p] == 0", `{"runs": [{"start": ["0"], "inputs": [[]], "loop": 0}]}`, finite.ErrMalformed},
		"too many":  {lamp, "exists p. G x[p] == 0", `{"runs": [{}, {}]}`, finite.ErrMalformed},
	})
}

func TestFiniteSetsAreProvedSo(t *testing.T) {
	still := func(initial string) model.Source { return system("", initial, "x' = x") }
	checkFinite(t, map[string]finiteClaim{
		"true":       {still("x*(x - 1) == 0"), "forall p. G x[p]*(1 - x[p]) == 0", "{}", nil},
		"ends":       {system("u == 0 || 0 <= u <= 1", "x == 0", "x' = u"), "forall p. G u[p]*(1 - u[p]) == 0", "{}", finite.ErrNotFinite},
		"irrational": {still("x*(x^2 - 2) == 0"), "forall p. x[p] == 0", "{}", finite.ErrNotFinite},
		"undecided":  {still("x in {0, 1} && 1/x > 0"), "exists p. x[p] == 0", "{}", finite.ErrInexact},
		"empty":      {system("", "x == 0 && y == floor(y) && 0.2 <= y <= 0.8", "x' = x", "y' = y"), "exists p. x[p] == 0", "{}", finite.ErrEmpty},
		"long":       {system("", "y*x^3 == 0 && x == 2^6000", "y' = y", "x' = x"), "forall p. y[p] == 0", "{}", finite.ErrTooLarge},
		"endless":    {system("", "x == 2", "x' = x^2"), "forall p. G x[p] < 2^16000", "{}", finite.ErrTooLarge},
	})
}

func TestFiniteSystemsMayHaveIdleRealStates(t *testing.T) {
	const stays = "forall p. G x[p] == 0"
	checkFinite(t, map[string]finiteClaim{
		"true":   {system("0.5 < w < 1", "x == 0 && 1 < y < 2", "x' = x", "y' = y^2 + w + x"), stays, "{}", nil},
		"read":   {system("", "0 <= x <= 1", "x' = x"), stays, "{}", finite.ErrNotFinite},
		"law":    {system("0 <= w <= 1", "x == 0 && y == 0", "x' = y", "y' = w"), stays, "{}", finite.ErrNotFinite},
		"tied":   {system("", "x in {0, 1} && x == y", "x' = x", "y' = y"), stays, "{}", finite.ErrRefuted},
		"domain": {restricted(system("0 <= w <= 1", "x == 1 && y == 1", "x' = x", "y' = w"), "y >= 1"), stays, "{}", finite.ErrNotFinite},
	})
}

func TestFiniteValuesAreExact(t *testing.T) {
	one := system("", "x == 1", "x' = x")
	checkFinite(t, map[string]finiteClaim{
		"true":      {one, "forall p. G sin(x[p]) > 0.84", "{}", nil},
		"atom":      {dark, "forall p. G !(1/x[p] > 0)", "{}", finite.ErrInexact},
		"pole":      {dark, "forall p. G 1/x[p] > 0", "{}", finite.ErrInexact},
		"enclosure": {one, "forall p. G sin(x[p])^2 + cos(x[p])^2 > 1", "{}", finite.ErrInexact},
		"overflow":  {system("", "x == 65536", "x' = x"), "forall p. G x[p]^2 == 0", "{}", finite.ErrRefuted},
		"domain":    {restricted(system("", "x == 1", "x' = 0"), "1/x > 0"), "forall p. x[p] == 5", "{}", finite.ErrInexact},
		// Two unknown values need not be equal, so no state has one.
		"next": {
			restricted(system("", "x == 0 && y == 0", "x' = if x == 0 then 1 else x", "y' = if x == 0 then 1/x else y"), "x == 1 || y == 0"),
			"exists p. F x[p] == 1", `{"runs": [{"start": ["0", "0"], "inputs": [[], []], "loop": 1}]}`, finite.ErrInexact,
		},
	})
}

func TestFiniteGraphsHaveJustTheTraces(t *testing.T) {
	two := model.Source{Systems: map[string]model.Source{"a": dark, "b": lamp, "c": doomed}}
	checkFinite(t, map[string]finiteClaim{
		"true":       {fused, "forall p. G x[p] == 0", "{}", nil},
		"dead end":   {fused, "exists p. F x[p] == 1 && F y[p] == 1", "{}", finite.ErrRefuted},
		"linked":     {fused, "exists p. F x[p] == 1", "{}", finite.ErrRefuted},
		"other part": {doomed, "exists p. G x[p] == 0", "{}", finite.ErrRefuted},
		"own system": {two, "forall p in a. forall q in b. G x[p] == x[q]", "{}", finite.ErrRefuted},
		"no partner": {two, "forall p in a. exists q in c. F x[p] == 1 -> F x[q] == 1", "{}", finite.ErrRefuted},
		"bisimilar":  {system("", "x == 0", "x' = min(x + 1, 3)"), "forall p. G x[p] < 3", "{}", finite.ErrRefuted},
	})
}

func TestFiniteClaimsHoldOnEveryRun(t *testing.T) {
	const copies = "forall p. exists q. G x[q] == x[p]"
	checkFinite(t, map[string]finiteClaim{
		"true":       {lamp, copies, "{}", nil},
		"guided":     {lamp, copies, `{"guide": {"starts": [0], "places": [{"keep": [0], "next": [0, 1]}, {"keep": [1], "next": [0, 1]}]}}`, nil},
		"poor guide": {lamp, copies, `{"guide": {"starts": [0], "places": [{"keep": [0], "next": [0, 0]}]}}`, finite.ErrRefuted},
		"short":      {lamp, copies, `{"guide": {"starts": [0], "places": [{"keep": [0, 1], "next": [0]}]}}`, finite.ErrMalformed},
		"far":        {lamp, copies, `{"guide": {"starts": [7], "places": [{}]}}`, finite.ErrMalformed},
		"no place":   {lamp, copies, `{"guide": {}}`, finite.ErrMalformed},
		"safety":     {lamp, "forall p. G x[p] == 0", "{}", finite.ErrRefuted},
		"no answer":  {lamp, "forall p. exists q. G x[q] != x[p]", "{}", finite.ErrRefuted},
		"cycle":      {lamp, "forall p. F G x[p] == 0", "{}", finite.ErrRefuted},
		"subsets":    {dark, "forall p. exists q. F x[q] == 1", "{}", finite.ErrRefuted},
		"put off":    {dark, "forall p. exists q. F x[q] == 1", `{"guide": {"starts": [0], "places": [{"keep": [0], "next": [0]}]}}`, finite.ErrRefuted},
		// The answer fails on steps on which the premise does not accept.
		"fairness": {lamp, "forall p. exists q. G F x[p] == 1 -> G x[q] == x[p] && F G x[q] == 1", "{}", finite.ErrRefuted},
		"order":    {lamp, "exists p. forall q. G x[q] == x[p]", "{}", finite.ErrRefuted},
	})
}

func TestFiniteProofsStandAlone(t *testing.T) {
	p := &proof.Proof{Format: proof.Format, Finite: &finite.Certificate{}, Negation: &proof.Argument{}}
	if err := proof.Check(t.Context(), forge(t, dark, "forall p. G x[p] == 0").Problem, p); !errors.Is(err, proof.ErrMalformed) {
		t.Errorf("got %v", err)
	}
}
