package proof_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/prover"
)

// seer writes proofs with foresight. Its variables are named as the changed problem prints them.
type seer struct {
	forger
	foresight *model.Foresight
	// wide is the formula that is proved, with the foresight. It is nil if the checker refuses that, for a reason.
	wide    *model.Problem
	refusal error
}

func (f forger) foreseeing(foresight model.Foresight) seer {
	wide, err := f.Foreseeing(&foresight)
	return seer{f, &foresight, wide, err}
}

func (s seer) value(name string) poly.Poly {
	for trace := range s.Prefix {
		for _, v := range slices.Concat(s.wide.StateVars(trace), s.wide.InputVars(trace)) {
			if s.wide.Name(v) == name && !s.wide.Lacks(v) {
				return poly.Variable(v)
			}
		}
	}
	return must(poly.Parse(name))
}

// witness takes the names or numbers of the first starts and inputs. The others are 0.
func (s seer) witness(trace int, starts, inputs string) proof.Witness {
	list := func(text string, length int) []model.Piecewise {
		values := make([]model.Piecewise, length)
		for k, name := range strings.Fields(text) {
			values[k] = model.Smooth(s.value(name))
		}
		return values
	}
	return proof.Witness{Trace: trace, Start: list(starts, len(s.wide.States)), Modes: []proof.Mode{{Inputs: list(inputs, len(s.wide.Inputs))}}}
}

func (s seer) equal(a, b string) model.Set {
	return model.Where(s.value(a).Sub(s.value(b)), model.Zero)
}

// argument claims that one set holds after the start, and that each edge is dead if it can be.
func (s seer) argument(invariant model.Set, witnesses ...proof.Witness) *proof.Argument {
	a := must(automaton.Translate(s.Context(), automaton.Not(s.wide.Body))).WithFreshStart()
	argument := &proof.Argument{Foresight: s.foresight, Automaton: a, Witnesses: witnesses, Invariants: slices.Repeat([]model.Set{invariant}, a.States)}
	argument.Reach = make(proof.Reach, len(s.wide.Plants))
	for k, plant := range s.wide.Plants {
		argument.Reach[k] = plant.Initial.Relaxed(func(v poly.Var) bool { return int(s.wide.Leaves([]poly.Var{v})[0]) >= len(s.States) })
	}
	oracle := prover.New(s.wide)
	product := argument.Product(s.wide)
	for i := range a.Edges {
		if _, err := oracle.Prove(s.Context(), product.Never(i).Within(invariant)); err == nil {
			argument.Dead = append(argument.Dead, i)
		}
	}
	return argument
}

// refused expects that the foresight is not allowed. Where a mutant allows it, the forgery is made, and must fail too.
func (s seer) refused(forgery func(seer) *proof.Argument) {
	s.Helper()
	if s.refusal == nil {
		s.holds(forgery(s), model.ErrForesight, "")
		return
	}
	err := proof.Check(s.Context(), s.Problem, &proof.Proof{Format: proof.Format, Holds: &proof.Argument{Foresight: s.foresight}})
	if !errors.Is(err, model.ErrForesight) {
		s.Errorf("got %v", err)
	}
}

func ever(set model.Set) model.Claim {
	return model.Claim{Operator: "F", Operands: []model.Claim{{Set: set}}}
}

func telling(prophecies ...model.Prophecy) model.Foresight {
	return model.Foresight{Prophecies: prophecies}
}

var flagged = system("-1 <= w <= 1", "x == 0 && 0 <= flag <= 1", "x' = x/2 + w", "flag' = flag")

func flagging(trace int, told string) func(seer) *proof.Argument {
	return func(s seer) *proof.Argument { return s.argument(model.Everything(), s.witness(trace, "0 "+told, "")) }
}

func TestAProphecySpeaksOnlyOfEarlierUniversalTraces(t *testing.T) {
	f := forge(t, flagged, "forall p. exists q. flag[q] > 0 <-> F x[p] > 1")
	s := f.foreseeing(telling(model.Prophecy{Claim: ever(f.set("x[p] > 1"))}))
	s.holds(flagging(1, "prophecy1[p]")(s), nil, "")
	s.holds(flagging(1, "1")(s), proof.ErrLasso, "")

	// r is chosen after q, and can prove it wrong.
	f = forge(t, flagged, "forall p. exists q. forall r. flag[q] > 0 <-> F x[r] > 1")
	f.foreseeing(telling(model.Prophecy{Claim: ever(f.set("x[r] > 1"))})).refused(flagging(1, "prophecy1[p]"))
	f = forge(t, flagged, "forall p. exists q. forall r. flag[q] > 0 <-> F sin(x[r]) > 0.5")
	f.foreseeing(telling(model.Prophecy{Claim: ever(f.Atoms[1].Set)})).refused(flagging(1, "prophecy1[p]"))
	f = forge(t, flagged, "forall p. exists q. forall r. flag[q] == flag[r]")
	theirs := poly.Variable(f.State(2, 1))
	f.foreseeing(telling(model.Prophecy{Value: &theirs})).refused(func(s seer) *proof.Argument {
		w := s.witness(1, "0", "")
		told := s.value("prophecy1[p]")
		legal := model.And(model.Where(told, model.NonNegative), model.Where(told.Sub(poly.Int(1)), model.NonPositive))
		w.Start[1] = model.If(legal, model.Smooth(told), model.Piecewise{})
		return s.argument(model.Everything(), w)
	})

	// On its own trace, a witness would make the prophecy lie.
	f = forge(t, flagged, "exists q. x[q] > 0")
	f.foreseeing(telling(model.Prophecy{Claim: model.Claim{Set: model.Everything()}})).refused(flagging(0, "0"))
}

// The claims here are true. The format forbids what no false one is known to need.
func TestForesightKeepsToItsFormatEvenWhereThatIsHarmless(t *testing.T) {
	f := forge(t, flagged, "exists q. forall p. x[p] == x[q]")
	f.foreseeing(telling(model.Prophecy{Trace: 1, Claim: ever(f.set("x[q] > 1"))})).refused(flagging(0, "0"))
	f.foreseeing(telling(model.Prophecy{Trace: 1, Claim: ever(f.set("x[p] > 1").Rename(f.Next))})).refused(flagging(0, "0"))
	f.foreseeing(model.Foresight{Buffered: []int{0}, Steps: 1}).refused(flagging(0, "0"))
}

func TestAProphecyAtEveryStepIsNotTakenForOneAtTheStart(t *testing.T) {
	// A flag that stays cannot follow the claim. It could if the prophecy stayed too.
	f := forge(t, flagged, "forall p. exists q. G (flag[q] > 0 <-> X x[p] > 0)")
	next := model.Claim{Operator: "X", Operands: []model.Claim{{Set: f.set("x[p] > 0")}}}
	staying := func(s seer) *proof.Argument {
		return s.argument(s.equal("flag[q]", "prophecy1[p]"), s.witness(1, "0 prophecy1[p]", ""))
	}
	s := f.foreseeing(telling(model.Prophecy{Claim: next}))
	s.holds(staying(s), proof.ErrLasso, "")
	s = f.foreseeing(telling(model.Prophecy{Claim: next, EveryStep: true}))
	s.holds(staying(s), proof.ErrOpen, "leads into invariant")

	f = forge(t, system("-1 <= w <= 1 && 0 <= u <= 1", "x == 0 && 0 <= flag <= 1", "x' = w", "flag' = u"), "forall p. exists q. G (flag[q] > 0 <-> X x[p] > 0)")
	s = f.foreseeing(telling(model.Prophecy{Claim: next, EveryStep: true}))
	s.holds(s.argument(s.equal("flag[q]", "prophecy1[p]"), s.witness(1, "0 prophecy1[p]", "0 prophecy1'[p]")), nil, "")
}

func TestAValueIsForetoldOnlyWhenItsConditionFirstHolds(t *testing.T) {
	source := system("0 <= w <= 1", "x == 0", "x' = w", "guess' = guess")
	for formula, want := range map[string]error{"x[p] <= 0 W (x[p] > 0 && guess[q] == x[p])": nil, "G (x[p] > 0 -> guess[q] == x[p])": proof.ErrLasso, "F x[p] > 0 && guess[q] == guess[q]": proof.ErrLasso} {
		f := forge(t, source, "forall p. exists q. "+formula)
		x := poly.Variable(f.State(0, 0))
		s := f.foreseeing(telling(model.Prophecy{Claim: model.Claim{Set: f.set("x[p] > 0")}, Value: &x}))
		s.holds(s.argument(s.equal("guess[q]", "prophecy1[p]"), s.witness(1, "0 prophecy1[p]", "")), want, "")
	}
}

func TestAWitnessIsLegalEvenWhereAProphecyLies(t *testing.T) {
	// The claim is false of every run, so only a lie asks for the flag 2.
	f := forge(t, flagged, "forall p. exists q. x[q] == 0")
	s := f.foreseeing(telling(model.Prophecy{Claim: model.Claim{Set: model.Nothing()}}))
	w := s.witness(1, "0", "")
	w.Start[1] = model.Smooth(s.value("prophecy1[p]").Mul(poly.Int(2)))
	s.holds(s.argument(model.Everything(), w), proof.ErrOpen, "q starts in the initial set")
}

func TestForesightIsGivenAfterNegation(t *testing.T) {
	f := forge(t, flagged, "exists p. forall q. !(flag[q] > 0 <-> F x[p] > 1)")
	negation := forger{t, f.Negated(), f.scope}
	s := negation.foreseeing(telling(model.Prophecy{Claim: ever(f.set("x[p] > 1"))}))
	f.expect(proof.Proof{Negation: flagging(1, "prophecy1[p]")(s)}, nil, "")

	// The formula is true. In its negation p is a witness, and would make the prophecy lie.
	f = forge(t, flagged, "forall p. x[p] == 0")
	foresight := telling(model.Prophecy{Claim: model.Claim{Set: model.Everything()}})
	if _, err := (&proof.Proof{Negation: &proof.Argument{Foresight: &foresight}}).Extend(f.Problem); !errors.Is(err, model.ErrForesight) {
		t.Errorf("got %v", err)
	}
}

func TestABufferShowsTheInputsThatItsTraceWillTake(t *testing.T) {
	ahead := func(f forger, steps int, input string) (seer, *proof.Argument) {
		s := f.foreseeing(model.Foresight{Buffered: []int{0}, Steps: steps})
		return s, s.argument(s.equal("x[q]", "w[p]"), s.witness(1, "w[p]", input))
	}
	echo := system("0 <= w <= 1", "0 <= x <= 1", "x' = w")
	for steps := 1; steps <= 2; steps++ {
		s, a := ahead(forge(t, echo, "forall p. exists q. G x[q] == w[p]"), steps, "w'[p]")
		s.holds(a, nil, "")
	}
	s, a := ahead(forge(t, echo, "forall p. exists q. G x[q] == w[p]"), 2, "w''[p]")
	s.holds(a, proof.ErrOpen, "leads into invariant")
	s, a = ahead(forge(t, system(echo.Inputs, "x == 0", "x' = w"), "forall p. exists q. G x[q] == w[p]"), 1, "w'[p]")
	s.holds(a, proof.ErrOpen, "q starts in the initial set")
}

func TestABufferKnowsWhereItLeadsOnlyUnderRestrict(t *testing.T) {
	source := restricted(system("0 <= w <= 1", "x == 0", "x' = x + w"), "x <= 0.5")
	for restrict, want := range map[bool]error{true: nil, false: proof.ErrLasso} {
		source.Restrict = restrict
		s := forge(t, source, "forall p. w[p] <= 0.5").foreseeing(model.Foresight{Buffered: []int{0}, Steps: 2})
		s.holds(s.argument(model.Everything()), want, "")
	}
	// Taken for a polynomial, this law would be 0, and so leave no trace.
	source = restricted(system("0 <= w <= 1", "x == 1", "x' = if w > 0 then 1 else 2"), "x >= 1")
	s := forge(t, source, "forall p. x[p] > 1").foreseeing(model.Foresight{Buffered: []int{0}, Steps: 1})
	s.holds(s.argument(model.Everything()), proof.ErrLasso, "")
}

// Each claim would hold if the input of p, which the buffer holds at 0, were still read somewhere.
func TestABufferedInputIsReadFromTheBufferEverywhere(t *testing.T) {
	for law, formula := range map[string]string{
		"x' = w":                      "G x[p] == 0",
		"x' = 0":                      "G w[p] == 0",
		"x' = floor(w)":               "G x[p] == 0",
		"x' = 0*x":                    "G floor(w[p] + x[q]) == 0",
		"x' = x":                      "G floor(floor(w[p]) + x[q]) == 0",
		"x' = if w > 0 then 1 else 0": "G x[p] == 0",
	} {
		s := forge(t, system("0 <= w <= 1", "x == 0", law), "forall p. forall q. "+formula).foreseeing(model.Foresight{Buffered: []int{0}, Steps: 2})
		if strings.Contains(formula, "w[p]") {
			s.holds(s.argument(s.equal("x[q]", "0")), proof.ErrLasso, "")
		} else {
			s.holds(s.argument(s.equal("x[p]", "0")), proof.ErrOpen, "leads into invariant")
		}
	}
}

func TestABufferCopiesOnlySoMuch(t *testing.T) {
	f := forge(t, flagged, "forall p. exists q. x[q] == 0")
	long := poly.Variable(f.Input(0, 0)).Add(poly.Int(1)).Pow(200)
	p := proof.Proof{Terms: slices.Repeat([]model.Term{{Kind: model.Shared, Value: model.Smooth(long)}}, 100)}
	for steps, refused := range map[int]bool{1: false, 64: true} {
		p.Holds = &proof.Argument{Foresight: &model.Foresight{Buffered: []int{0}, Steps: steps}}
		if _, err := p.Extend(f.Problem); (err != nil) != refused {
			t.Errorf("with %d steps, got %v", steps, err)
		}
	}
}

func TestMalformedForesightIsRefused(t *testing.T) {
	f := forge(t, flagged, "forall p. exists q. x[q] == 0")
	deep := model.Claim{}
	for range 40 {
		deep = model.Claim{Operator: "X", Operands: []model.Claim{deep}}
	}
	unknown := poly.Variable(1<<21 + 5)
	for name, foresight := range map[string]model.Foresight{
		"no trace":          {Steps: 1},
		"no steps":          {Buffered: []int{0}},
		"negative steps":    {Buffered: []int{0}, Steps: -1},
		"a long buffer":     {Buffered: []int{0}, Steps: 1 << 30},
		"a foreign trace":   {Buffered: []int{7}, Steps: 1},
		"a negative trace":  telling(model.Prophecy{Trace: -1}),
		"an unknown term":   telling(model.Prophecy{Value: &unknown}),
		"a recurring value": telling(model.Prophecy{Value: &poly.Poly{}, EveryStep: true}),
		"no operand":        telling(model.Prophecy{Claim: model.Claim{Operator: "F"}}),
		"no such operator":  telling(model.Prophecy{Claim: model.Claim{Operator: "Y"}}),
		"a bounded set":     telling(model.Prophecy{Claim: model.Claim{Window: &automaton.Window{}}}),
		"an empty window":   telling(model.Prophecy{Claim: model.Claim{Operator: "U", Operands: make([]model.Claim, 2), Window: &automaton.Window{First: 2}}}),
		"a deep claim":      telling(model.Prophecy{Claim: deep}),
		"many prophecies":   telling(make([]model.Prophecy, 17)...),
	} {
		if err := proof.Check(t.Context(), f.Problem, &proof.Proof{Format: proof.Format, Holds: &proof.Argument{Foresight: &foresight}}); !errors.Is(err, proof.ErrMalformed) || strings.Contains(err.Error(), "no automaton") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
