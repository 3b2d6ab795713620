package proof

// Counterexample gives concrete runs that break a formula with only forall.
type Counterexample struct{}
