package algebra

import (
	"math/big"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/poly"
)

// vector is a point in homogeneous coordinates: the variables of a quadratic, and last what stands for 1.
type vector []*big.Rat

func (u vector) dot(v vector) *big.Rat {
	sum := new(big.Rat)
	for i := range u {
		if u[i].Sign() != 0 && v[i].Sign() != 0 {
			sum.Add(sum, mul(u[i], v[i]))
		}
	}
	return sum
}

// plus returns u + c*v.
func (u vector) plus(c *big.Rat, v vector) vector {
	if c.Sign() == 0 {
		return u
	}
	sum := make(vector, len(u))
	for i := range u {
		sum[i] = add(u[i], mul(c, v[i]))
	}
	return sum
}

func zeros(n int) vector { return slices.Repeat(vector{new(big.Rat)}, n) }

// Quadratic is a polynomial of degree 2 at most, as a symmetric matrix.
type Quadratic struct {
	vars []poly.Var
	rows []vector
}

// NewQuadratic takes a polynomial in some of the given variables.
func NewQuadratic(p poly.Poly, vars []poly.Var) Quadratic {
	q := Quadratic{vars: vars}
	for i := range len(vars) + 1 {
		row := make(vector, len(vars)+1)
		for j := range row {
			row[j] = p.Coefficient(q.monomial(i).Mul(q.monomial(j)))
			if i != j {
				row[j] = quo(row[j], whole(2))
			}
		}
		q.rows = append(q.rows, row)
	}
	return q
}

func (q Quadratic) monomial(i int) poly.Monomial {
	if i == len(q.vars) {
		return poly.One
	}
	return poly.Power(q.vars[i], 1)
}

func (q Quadratic) times(v vector) (image vector) {
	for _, row := range q.rows {
		image = append(image, row.dot(v))
	}
	return image
}

// form returns the affine polynomial with the given coefficients.
func (q Quadratic) form(coefficients vector) poly.Poly {
	var sum poly.Sum
	for i, c := range coefficients {
		sum.Add(poly.Term(c, q.monomial(i)))
	}
	return sum.Poly()
}

// point returns the point of a vector, unless it lies at infinity.
func (q Quadratic) point(v vector) (Point, bool) {
	one := v[len(q.vars)]
	if one.Sign() == 0 {
		return nil, false
	}
	at := Point{}
	for i, x := range q.vars {
		at[x] = quo(v[i], one)
	}
	return at, true
}

// Square is Weight times the square of Form, which for a quadratic is affine.
type Square struct {
	Weight *big.Rat
	Form   poly.Poly
	// axis is where this form is 1, and the quadratic's other forms are 0.
	axis vector
}

// OnAxis returns the value of a quadratic over the same variables where only this square of its own is not 0.
func (s Square) OnAxis(q Quadratic) *big.Rat { return s.axis.dot(q.times(s.axis)) }

// Squares writes the quadratic as a sum of weighted squares of independent forms, by Lagrange's method. So it is never
// negative just if no weight is. There is one square for each variable and one more; some may have the weight 0.
func (q Quadratic) Squares() (squares []Square) {
	var axes, images []vector
	for i, row := range q.rows {
		axes = append(axes, zeros(len(row)))
		axes[i][i] = whole(1)
		images = append(images, row)
	}
	for len(axes) > 0 {
		k, found := pivot(axes, images)
		if !found {
			break
		}
		axis, image := axes[k], images[k]
		weight := axis.dot(image)
		axes, images = slices.Delete(axes, k, k+1), slices.Delete(images, k, k+1)
		for i := range axes {
			share := neg(quo(axes[i].dot(image), weight))
			axes[i], images[i] = axes[i].plus(share, axis), images[i].plus(share, image)
		}
		squares = append(squares, Square{weight, q.form(image).Scale(quo(whole(1), weight)), axis})
	}
	for _, axis := range axes {
		squares = append(squares, Square{Weight: new(big.Rat), axis: axis})
	}
	return squares
}

// pivot finds an axis on which the quadratic is not 0. If only products are left, it adds one axis to another.
func pivot(axes, images []vector) (k int, found bool) {
	for k := range axes {
		if axes[k].dot(images[k]).Sign() != 0 {
			return k, true
		}
	}
	for k := range axes {
		for j := range k {
			if axes[k].dot(images[j]).Sign() != 0 {
				axes[k], images[k] = axes[k].plus(whole(1), axes[j]), images[k].plus(whole(1), images[j])
				return k, true
			}
		}
	}
	return 0, false
}

// Sum multiplies out some squares.
func Sum(squares []Square) poly.Poly {
	var sum poly.Sum
	for _, square := range squares {
		sum.AddProduct(square.Form.Scale(square.Weight), square.Form)
	}
	return sum.Poly()
}

// Vanishing returns the squares of a quadratic constraint that bounds a sum of squares by 0, and so makes each form 0.
func Vanishing(c model.Constraint) (squares []Square) {
	p := c.Poly()
	if p.Degree() != 2 || !boundsByZero(c) || !mayBeSumOfSquares(p) {
		return nil
	}
	for _, square := range NewQuadratic(p, p.Vars()).Squares() {
		switch square.Weight.Sign() {
		case -1:
			return nil
		case 1:
			squares = append(squares, square)
		}
	}
	return squares
}

// Unweighted returns the squares of some polynomials, each with the weight 1.
func Unweighted(forms []poly.Poly) (squares []Square) {
	for _, form := range forms {
		squares = append(squares, Square{Weight: whole(1), Form: form})
	}
	return squares
}
