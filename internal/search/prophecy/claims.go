package prophecy

import (
	"context"
	"reflect"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// claims foretells the largest temporal subformulas that speak of universal traces alone: once if the body reads them
// at the start, and otherwise at every step.
func claims(_ context.Context, p *model.Problem, b budget) ([]Outlook, error) {
	var prophecies []model.Prophecy
	walk(p, func(o occurrence) bool {
		trace, found := foreteller(p, varsOf(p, o.Formula))
		parts := subformulas(o.Formula)
		if !found || o.Op == automaton.OpNot || len(parts) > maxClaim {
			return true
		}
		prophecy := model.Prophecy{Trace: trace, Claim: claimOf(p, o.Formula), EveryStep: o.isLater()}
		looksAhead := slices.ContainsFunc(parts, func(f *automaton.Formula) bool { return isTemporal(f.Op) })
		if looksAhead && !slices.ContainsFunc(prophecies, func(known model.Prophecy) bool { return reflect.DeepEqual(known, prophecy) }) {
			prophecies = append(prophecies, prophecy)
		}
		return false
	})
	outlooks, err := foretelling(p, prophecies, b)
	for k := range outlooks {
		outlooks[k].IsCalledFor = true
	}
	return outlooks, err
}

// maxClaim is the most subformulas of one claim.
const maxClaim = 16

// events foretells whether each condition will ever hold.
func events(_ context.Context, p *model.Problem, b budget) ([]Outlook, error) {
	var prophecies []model.Prophecy
	for _, condition := range conditions(p) {
		trace, _ := foreteller(p, condition.Vars())
		prophecies = append(prophecies, model.Prophecy{Trace: trace, Claim: model.Claim{Operator: "F", Operands: []model.Claim{{Set: condition}}}})
	}
	return foretelling(p, prophecies, b)
}

func foretelling(p *model.Problem, prophecies []model.Prophecy, b budget) ([]Outlook, error) {
	if len(prophecies) == 0 {
		return nil, nil
	}
	outlook, err := outlookOf(p, model.Foresight{Prophecies: prophecies[:min(len(prophecies), b.prophecies)]})
	return []Outlook{outlook}, err
}

var operatorNames = map[automaton.Op]string{
	automaton.OpNot: "!", automaton.OpAnd: "&&", automaton.OpOr: "||", automaton.OpImplies: "->", automaton.OpIff: "<->", automaton.OpXor: "xor",
	automaton.OpNext: "X", automaton.OpFinally: "F", automaton.OpGlobally: "G",
	automaton.OpUntil: "U", automaton.OpBoundedUntil: "U", automaton.OpWeakUntil: "W", automaton.OpRelease: "R", automaton.OpStrongRelease: "M",
}

func claimOf(p *model.Problem, f *automaton.Formula) model.Claim {
	switch f.Op {
	case automaton.OpTrue:
		return model.Claim{Set: model.Everything()}
	case automaton.OpFalse:
		return model.Claim{Set: model.Nothing()}
	case automaton.OpAtom:
		return model.Claim{Set: p.Atoms[f.Atom].Set}
	default:
	}
	claim := model.Claim{Operator: operatorNames[f.Op]}
	for _, operand := range operands(f) {
		claim.Operands = append(claim.Operands, claimOf(p, operand))
	}
	if f.Op == automaton.OpBoundedUntil {
		claim.Window = &f.Window
	}
	return claim
}
