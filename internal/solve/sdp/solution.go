package sdp

import "gonum.org/v1/gonum/mat"

// Status says why the solver stopped.
type Status string

// The ways of stopping.
const (
	// Optimal: both residuals and the gap are within the tolerance.
	Optimal Status = "Optimal"
	// NearOptimal: progress ended short of the tolerance, but close to it.
	NearOptimal Status = "NearOptimal"
	// PrimalInfeasible: no point meets the constraints. Solution.Dual is a ray that shows it.
	PrimalInfeasible Status = "PrimalInfeasible"
	// DualInfeasible: the dual has no feasible point. The primal values are a ray along which the objective falls.
	DualInfeasible Status = "DualInfeasible"
	// Stopped: Options.Stop asked for it.
	Stopped Status = "Stopped"
	// IterationLimit: Options.MaxIterations was reached far from an optimum.
	IterationLimit Status = "IterationLimit"
	// Stalled: rounding errors ended progress far from an optimum.
	Stalled Status = "Stalled"
)

// Options tune Solve. The zero value gives the defaults.
type Options struct {
	// Tolerance bounds the relative residuals and gap of an Optimal point. The default is 1e-8.
	Tolerance float64
	// MaxIterations is 100 by default.
	MaxIterations int
	// Stop, if set, sees each iterate. When it returns true, Solve returns that iterate as Stopped.
	// An objective is a bound on the optimum only as far as its own residual is small.
	Stop func(Progress) bool
}

// Progress measures one iterate.
type Progress struct {
	Iterations      int     // steps taken so far
	PrimalObjective float64 // <C,X> + c'x + d'z
	DualObjective   float64 // b'y
	PrimalResidual  float64 // Euclidean norm of the error in the constraints, over 1 + max |b_i|
	DualResidual    float64 // the same for the dual's constraints, over 1 + the largest cost
	Gap             float64 // the objectives' distance, over 1 + the sum of their magnitudes
}

// Solution is the point at which the solver stopped: the best one seen, where it stopped short.
// Its slices have the problem's sizes whatever the status, except that a block of order 0 is nil.
type Solution struct {
	Status Status
	Progress
	Blocks []*mat.SymDense // X
	Linear []float64       // x
	Free   []float64       // z
	Dual   []float64       // y, one for each constraint
}

// SDPA gives the status and objective in the convention of SDPA files. Their primal is this
// package's dual, and their matrix F0 is -C, so the infeasibilities swap and the sign changes.
// The objective means nothing for an infeasible problem.
func (s *Solution) SDPA() (status Status, objective float64) {
	switch s.Status {
	case PrimalInfeasible:
		return DualInfeasible, 0
	case DualInfeasible:
		return PrimalInfeasible, 0
	}
	return s.Status, 0 - s.DualObjective
}
