package task

// Simulation is what the runs of a search that found nothing suggest. It proves nothing.
type Simulation struct {
	Saw Sighting `json:"saw,omitempty"`
	// Nearest says, in the user's names, how near a run came to a bound.
	Nearest string `json:"nearest,omitempty"`
}

// Sighting sums up simulated runs.
type Sighting string

// A Refutation task sees one of the first three, and a search for witnesses one of the others.
const (
	SawMargin     Sighting = "Margin"
	SawThinMargin Sighting = "ThinMargin"
	SawViolation  Sighting = "Violation"
	SawWitness    Sighting = "Witness"
	SawNoWitness  Sighting = "NoWitness"
)
