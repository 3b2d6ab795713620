package sdp

import (
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/solve/linalg"
)

// outer is a column whose product with itself enters the Schur complement. where says, for each of its
// places, where the later ones are stored in that row.
type outer struct {
	*column
	where [][]int32
}

// locate shares one list among the rows of a supernode.
func locate(schur *linalg.Sparse, places []int) [][]int32 {
	where := make([][]int32, len(places))
	holder := -1
	for k, place := range places {
		if _, own := schur.Row(place); own == holder {
			where[k] = where[k-1][1:]
		} else {
			where[k] = schur.Locate(places[k:], nil)
			holder = own
		}
	}
	return where
}

func (o outer) add(schur *linalg.Sparse, weight float64) {
	for k, place := range o.places {
		row, _ := schur.Row(place)
		factor := weight * o.values[k]
		values := o.values[k:]
		for j, at := range o.where[k] {
			row[at] += factor * values[j]
		}
	}
}

// linearCone is the variables that are at least 0. Each is what a block of order 1 would be.
type linearCone struct {
	columns []column
	// outers has nothing for the long columns.
	outers                                       []outer
	long                                         []int
	x, s, residual, dx, ds, change, effect, best []float64
}

func (c *linearCone) allocate(schur *schurComplement) {
	vectors(len(c.columns), &c.x, &c.s, &c.residual, &c.dx, &c.ds, &c.change, &c.effect, &c.best)
	c.outers = make([]outer, len(c.columns))
	for j := range c.columns {
		if slices.Contains(c.long, j) {
			schur.long = append(schur.long, longColumn{column: &c.columns[j], solved: make([]float64, len(schur.Place))})
		} else {
			c.outers[j] = outer{&c.columns[j], locate(schur.Sparse, c.columns[j].places)}
		}
	}
}

// join adds each column's outer product to the Schur complement.
func (c *linearCone) join(schur *schurComplement) {
	for j, o := range c.outers {
		if k := slices.Index(c.long, j); k >= 0 {
			schur.long[k].weight = c.x[j] / c.s[j]
		} else {
			o.add(schur.Sparse, c.x[j]/c.s[j])
		}
	}
}

// aim starts a direction. secondOrder is 1 if dx and ds hold a predictor to correct for, and 0 if not.
func (c *linearCone) aim(target, secondOrder float64) {
	for j, x := range c.x {
		c.dx[j] = (target-x*c.residual[j]-secondOrder*c.dx[j]*c.ds[j])/c.s[j] - x
		c.ds[j] = c.residual[j]
	}
}

// probe sets effect to what a change of y does to x.
func (c *linearCone) probe(dy []float64) {
	for j := range c.columns {
		c.change[j] = c.columns[j].dot(dy)
		c.effect[j] = c.x[j] * c.change[j] / c.s[j]
	}
}

// linearMaxStep returns the longest step along d that keeps v at least 0.
func linearMaxStep(v, d []float64) float64 {
	longest := math.Inf(1)
	for j, change := range d {
		if change < 0 {
			longest = min(longest, -v[j]/change)
		}
	}
	return longest
}

// freeVariables are the z of the Newton system
//
//	M*dy + F*dz = h,  F'*dy = r.
//
// Adding weight*F times the second equation to the first keeps the solution, and makes the matrix definite
// even where a constraint has only free variables. That is done for the joined columns.
type freeVariables struct {
	columns []column
	joined  []int
	outers  []outer
	weight  float64
	// residual is the cost less F'*y.
	z, dz, residual, defect, change, best []float64
	// solved has the columns of inverse(K)*F as rows, where K = M + weight*F*F', and small is the factor of F'*inverse(K)*F.
	solved, small linalg.Matrix
}

// chooseJoined leaves out a long column that no constraint needs, since it would fill a sparse matrix.
func (f *freeVariables) chooseJoined(g *program) {
	const short = 200 // a clique of this order is still cheap to factor
	conic := make([]bool, len(g.b))
	for _, b := range g.blocks {
		for _, p := range b.parts {
			conic[p.place] = true
		}
	}
	for _, c := range g.linear.columns {
		for _, place := range c.places {
			conic[place] = true
		}
	}
	for j, c := range f.columns {
		needed := len(c.places) <= short
		for _, place := range c.places {
			needed = needed || !conic[place]
		}
		if needed {
			f.joined = append(f.joined, j)
		}
	}
}

func (f *freeVariables) allocate(schur *linalg.Sparse, constraints int) {
	vectors(len(f.columns), &f.z, &f.dz, &f.residual, &f.defect, &f.change, &f.best)
	f.solved = linalg.New(len(f.columns), constraints)
	f.small = linalg.New(len(f.columns), len(f.columns))
	for _, j := range f.joined {
		f.outers = append(f.outers, outer{&f.columns[j], locate(schur, f.columns[j].places)})
	}
}

// join adds the joined columns to the Schur complement, at the geometric mean of its diagonal.
func (f *freeVariables) join(schur *linalg.Sparse, constraints int) {
	if len(f.joined) == 0 {
		return
	}
	sum, count := 0.0, 0.0
	for place := range constraints {
		if d := *schur.Diagonal(place); d > 0 {
			sum += math.Log(d)
			count++
		}
	}
	f.weight = math.Exp(sum / max(count, 1))
	for _, o := range f.outers {
		o.add(schur, f.weight)
	}
}

func (f *freeVariables) factor(schur *schurComplement, t linalg.Threads) bool {
	for j := range f.columns {
		solved := f.solved.Row(j)
		clear(solved)
		f.columns[j].addTo(solved, 1)
		schur.solve(solved)
	}
	for shift := leastShift; shift <= mostShift; shift *= shiftGrowth {
		for j := range f.columns {
			for i := range j + 1 {
				f.small.Row(i)[j] = f.columns[i].dot(f.solved.Row(j))
			}
			diagonal := &f.small.Row(j)[j]
			*diagonal += shift * *diagonal
			if *diagonal <= 0 {
				*diagonal = 1
			}
		}
		if t.Cholesky(f.small) {
			return true
		}
	}
	return false
}

// solve replaces h by dy, and sets change to dz, for the right-hand sides h and defect.
func (f *freeVariables) solve(schur *schurComplement, h []float64) {
	for _, j := range f.joined {
		f.columns[j].addTo(h, f.weight*f.defect[j])
	}
	schur.solve(h)
	for j := range f.columns {
		f.change[j] = f.columns[j].dot(h) - f.defect[j]
	}
	f.small.Forward(f.change)
	f.small.Backward(f.change)
	for j, dz := range f.change {
		linalg.Axpy(-dz, f.solved.Row(j), h)
	}
}
