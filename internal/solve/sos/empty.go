package sos

import (
	"context"
	"errors"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/farkas"
	"hyperbarrier.dev/hyperbarrier/internal/solve/numeric"
)

const (
	// proofLinear exceeds synthesisLinear by the two constraints that a linear barrier adds.
	proofLinear = synthesisLinear + 2
	// A degree above that of the constraints is tried only while the rows, times the square of the
	// number of such degrees so far, stay within spareRows.
	spareRows = 300
	// SparseVars is the number of variables from which a sparse identity is worth trying before the dense ones.
	SparseVars = 5
)

// ProveDense finds a checked fact whose constraints are a subset of the cube, by identities with every monomial up
// to a degree. The degree rises from that of the last constraint, which should be the negated goal, to at most
// spare even steps above that of all the constraints.
func ProveDense(ctx context.Context, cube []model.Constraint, scaling *numeric.Scaling, spare int) (*proof.Fact, error) {
	return proveEmpty(ctx, cube, scaling, func(r *region) (*proof.Fact, error) { return r.proveDense(ctx, spare) })
}

// ProveSparse is ProveDense for identities whose size follows the terms of the constraints. It skips the parts of
// the cube that have fewer than SparseVars variables.
func ProveSparse(ctx context.Context, cube []model.Constraint, scaling *numeric.Scaling) (*proof.Fact, error) {
	return proveEmpty(ctx, cube, scaling, func(r *region) (*proof.Fact, error) { return r.proveSparse(ctx) })
}

// proveEmpty tries a method on each connected part of a cube, scaled, from that of the last constraint backwards.
func proveEmpty(ctx context.Context, cube []model.Constraint, scaling *numeric.Scaling, method func(*region) (*proof.Fact, error)) (*proof.Fact, error) {
	system := eliminated(cube)
	if i, found := falseConstant(system); found {
		return farkas.ProveEmpty(ctx, system, [][]int{{i}})
	}
	components := system.Components()
	slices.SortFunc(components, func(a, b []int) int { return slices.Max(b) - slices.Max(a) })
	failure := ErrInfeasible
	for _, component := range components {
		r := newRegion(system, component, nil)
		var fact *proof.Fact
		err := r.scale(ctx, scaling)
		if err == nil {
			fact, err = method(r)
		}
		if err == nil || ctx.Err() != nil {
			return fact, ctx.Err()
		}
		if errors.Is(failure, ErrInfeasible) {
			failure = err
		}
	}
	return nil, failure
}

func (r *region) proveDense(ctx context.Context, mostSpare int) (*proof.Fact, error) {
	failure := ErrInfeasible
	natural := evenDegree(r.degree())
	goal := r.members[len(r.members)-1]
	for degree := evenDegree(goal.g.Degree()); ; degree += 2 {
		rows := monomialCount(len(r.vars), degree)
		if spare := (degree - natural) / 2; spare > mostSpare || spare > 0 && rows*float64(spare*spare) > spareRows {
			return nil, failure
		}
		id, err := r.identity(degree, proofLinear, r.thorough.mostRows())
		if err != nil {
			return nil, err
		}
		r.thorough.narrow(id)
		faces := maxFaces
		if rows > maxFaceRows {
			faces = 1
		}
		fact, err := r.certify(ctx, id, faces)
		switch {
		case errors.Is(err, ErrRounding):
			failure = err
		case !errors.Is(err, ErrInfeasible):
			return fact, err
		}
	}
}

func (r *region) proveSparse(ctx context.Context) (*proof.Fact, error) {
	if len(r.vars) < SparseVars {
		return nil, ErrInfeasible
	}
	changed, err := r.inDifferences(ctx)
	if err != nil {
		return nil, err
	}
	levels := []sparsity{ownTerms, neighbours}
	if monomialCount(len(r.vars), evenDegree(r.degree())) <= spareRows {
		levels = []sparsity{ownTerms} // a dense identity costs no more than a second try
	}
	failure := ErrInfeasible
	for _, level := range levels {
		id, err := changed.sparseIdentity(level)
		if err != nil {
			return nil, err
		}
		fact, err := changed.certify(ctx, id, maxFaces)
		if err == nil {
			r.exportDense(ctx)
			return fact, nil
		}
		failure = err
	}
	return nil, failure
}
