package mutants

var ofForesight = []mutant{
	{"model/foresight.go", "|| «at.Trace > y.Trace» ||", "ProphecySpeaksOnly"},
	{"model/foresight.go", "if «!p.isUniversalTrace(y.Trace)»", "ProphecySpeaksOnly"},
	{"model/foresight.go", "append(read, «y.Value.Vars() ⇒ nil»...)", "ProphecySpeaksOnly"},
	{"model/foresight.go", "range «p.Leaves(slices.Compact(slices.Sorted(slices.Values(read)))) ⇒ slices.DeleteFunc(read, IsTerm)»", "ProphecySpeaksOnly"},
	// These three keep a proof within its format. No false claim is known to need them.
	{"model/foresight.go", "|| «at.Step != 0»", "ForesightKeepsToItsFormat"},
	{"model/foresight.go", "|| «!p.isUniversalTrace(at.Trace)»", "ForesightKeepsToItsFormat"},
	{"model/foresight.go", "return «!p.isUniversalTrace(trace)»", "ForesightKeepsToItsFormat"},
	{"model/foresight.go", "if «y.EveryStep ⇒ true» {", "ProphecyAtEveryStep"},
	{"model/foresight.go", "Binary(«automaton.OpWeakUntil ⇒ automaton.OpUntil»", "ValueIsForetold"},
	{"model/widening.go", "if «prophecy.EveryStep» {", "ProphecyAtEveryStep"},
	{"model/widening.go", "if «term.span == relational» {", "BufferedInputIsRead"},
	{"model/widening.go", "if «readsInput» &&", "BufferedInputIsRead"},
	{"model/widening.go", "return «w.ahead[0] ⇒ w.plain»", "BufferedInputIsRead"},
	{"model/widening.go", "if «plant.Restrict ⇒ true» {", "BufferKnowsWhere"},
	{"model/widening.go", "return «f.Split != nil»", "BufferKnowsWhere"},
	{"proof/clock.go", "if «c.Loop == 0»", "ClockNeverComesBack"},
	{"proof/clock.go", "if «c.Modes[automaton.Start] != 0»", "ClockCounts"},
	{"proof/clock.go", "return «c.Modes[e.To] != c.after(c.Modes[e.From], modes)»", "ClockCounts"},
}
