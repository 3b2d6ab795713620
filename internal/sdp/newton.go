package sdp

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

const maxRefinements = 4

// newton is the factored Newton system of one iterate, for the HKM direction:
//
//	M*dy + F*dz = h,  F'*dy = r,  where M_ij = <A_i, X * A_j * inverse(S)>.
//
// Adding weight*F times the second equation to the first keeps the solution, and makes the matrix
// definite even where a constraint has only free variables.
type newton struct {
	*program
	at               *point
	sInverse         []square
	xFactor, sFactor []square
	weight           float64
	schur, freeSchur square      // Cholesky factors of K = M + weight*F*F', and of F'*inverse(K)*F
	solvedFree       [][]float64 // the columns of inverse(K)*F
}

// factor returns nil if rounding has made the iterate or the system indefinite, or if ctx ends.
func (g *program) factor(ctx context.Context, at *point) *newton {
	n := &newton{program: g, at: at}
	m := newSquare(len(g.b))
	for k, c := range g.cones {
		xFactor, xDefinite := at.x[k].cholesky()
		sFactor, sDefinite := at.s[k].cholesky()
		if !xDefinite || !sDefinite {
			return nil
		}
		n.xFactor, n.sFactor, n.sInverse = append(n.xFactor, xFactor), append(n.sFactor, sFactor), append(n.sInverse, sFactor.inverse())
		c.addSchur(ctx, m, at.x[k], n.sInverse[k])
	}
	n.weight = typicalDiagonal(m)
	for _, f := range g.free {
		for _, a := range f.terms {
			f.addTo(m.row(a.Index), n.weight*a.Value)
		}
	}
	var ok bool
	if n.schur, ok = m.shiftedCholesky(); !ok || ctx.Err() != nil {
		return nil
	}
	small := newSquare(len(g.free))
	for j, f := range g.free {
		column := make([]float64, m.n)
		f.addTo(column, 1)
		n.schur.solve(column)
		n.solvedFree = append(n.solvedFree, column)
		for i := range j + 1 {
			small.row(i)[j] = g.free[i].dot(column)
		}
	}
	if n.freeSchur, ok = small.shiftedCholesky(); !ok {
		return nil
	}
	return n
}

// typicalDiagonal returns the geometric mean of the positive diagonal elements, or 1.
func typicalDiagonal(m square) float64 {
	sum, count := 0.0, 0.0
	for i := range m.n {
		if d := m.row(i)[i]; d > 0 {
			sum, count = sum+math.Log(d), count+1
		}
	}
	return math.Exp(sum / max(count, 1))
}

// addSchur adds the block's share to the upper triangle of m.
func (c cone) addSchur(ctx context.Context, m, x, sInverse square) {
	n, later := x.n, 0
	for _, p := range c.parts {
		later += len(p.cells)
	}
	// X * A * inverse(S) is left' * right, where both have a row for each nonzero row of A.
	left, right, product := newSquare(n), newSquare(n), newSquare(n)
	for j, p := range c.parts {
		if ctx.Err() != nil {
			return
		}
		rows := 0
		for k, e := range p.cells {
			if k == 0 || e.row != p.cells[k-1].row {
				copy(left.row(rows), x.row(e.row))
				clear(right.row(rows))
				rows++
			}
			floats.AddScaled(right.row(rows-1), e.value, sInverse.row(e.col))
		}
		dense := 4*later > n*n && n > 4
		if dense {
			a, b := left.general(), right.general()
			a.Rows, b.Rows = rows, rows
			blas64.Gemm(blas.Trans, blas.NoTrans, 1, a, b, 0, product.general())
		}
		for _, q := range c.parts[j:] {
			target := &m.row(min(p.constraint, q.constraint))[max(p.constraint, q.constraint)]
			if dense {
				*target += q.dot(product)
			} else {
				*target += q.dotFactored(left, right, rows)
			}
		}
		later -= len(p.cells)
	}
}

// dotFactored is dot with left' * right, without forming the product.
func (p part) dotFactored(left, right square, rows int) float64 {
	sum := 0.0
	for _, e := range p.cells {
		for r := range rows {
			sum += e.value * left.data[r*left.n+e.row] * right.data[r*right.n+e.col]
		}
	}
	return sum
}

// direction returns the step that removes the residuals and would change X by aim if S stood still.
func (n *newton) direction(r *residuals, aim []square) *point {
	d := &point{y: make([]float64, len(n.b)), z: make([]float64, len(n.free))}
	for k := range n.cones {
		d.s = append(d.s, r.dual[k])
		d.x = append(d.x, aim[k].clone().add(-1, n.at.x[k].mul(r.dual[k]).mul(n.sInverse[k])).symmetrise())
	}
	// Each pass solves for what the last one left, as measured on the constraints themselves.
	h, free := n.defect(r, d)
	size := math.Inf(1)
	for range maxRefinements {
		better := n.corrected(d, h, free)
		h, free = n.defect(r, better)
		left := math.Hypot(floats.Norm(h, 2), floats.Norm(free, 2))
		if left > size {
			break
		}
		if d, size = better, left; left <= max(1e-13, 1e-3*floats.Norm(r.primal, 2)) {
			break
		}
	}
	return d
}

func (n *newton) defect(r *residuals, d *point) (h, free []float64) {
	for j, f := range n.free {
		free = append(free, r.free[j]-f.dot(d.y))
	}
	return n.residual(r.primal, d.x, d.z), free
}

func (n *newton) corrected(d *point, h, free []float64) *point {
	dy, dz := slices.Clone(h), make([]float64, len(free))
	for j, f := range n.free {
		f.addTo(dy, n.weight*free[j])
	}
	n.schur.solve(dy)
	for j, f := range n.free {
		dz[j] = f.dot(dy) - free[j]
	}
	n.freeSchur.solve(dz)
	for j, column := range n.solvedFree {
		floats.AddScaled(dy, -dz[j], column)
	}
	change := &point{y: dy, z: dz}
	for k, c := range n.cones {
		ds := c.adjoint(dy)
		change.x = append(change.x, n.at.x[k].mul(ds).mul(n.sInverse[k]).symmetrise())
		floats.Scale(-1, ds.data)
		change.s = append(change.s, ds)
	}
	return d.moved(change, 1, 1)
}

// room returns the longest primal and dual steps along d that stay in the cones.
func (n *newton) room(d *point) (primal, dual float64) {
	primal, dual = math.Inf(1), math.Inf(1)
	for k := range n.cones {
		primal, dual = min(primal, n.xFactor[k].room(d.x[k])), min(dual, n.sFactor[k].room(d.s[k]))
	}
	return primal, dual
}
