package branch

import (
	"cmp"
	"math"
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/expr"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// A form estimates a combination of constraints, which is at least 0 at a solution, on the box.
// From the middle to the upper end of side i, it changes by slope[i], give or take doubt[i].
type form struct {
	parts        proof.Combination
	value        float64
	slope, doubt []float64
	// finite is false across a jump, or along an unbounded side. The estimate then says nothing.
	finite bool
}

// forms returns one for each way in which a constraint may fail on the box.
func (s *search) forms() (forms []*form) {
	for i, c := range s.space.Constraints {
		failing := expr.Signs(s.space.Value(s.space.Nodes[i])) &^ c.Signs()
		if c.Signs()&model.Negative == 0 && failing&model.NonPositive != 0 {
			forms = append(forms, s.form(proof.Weight{Of: i, By: 1}))
		}
		if c.Signs()&model.Positive == 0 && failing&model.NonNegative != 0 {
			forms = append(forms, s.form(proof.Weight{Of: i, By: -1}))
		}
	}
	return forms
}

func (s *search) form(part proof.Weight) *form {
	node := s.space.Nodes[part.Of]
	f := blank(len(s.box))
	f.parts = proof.Combination{part}
	f.value = float64(part.By * expr.Middle(s.space.AtMiddle(node)))
	gradient, _ := s.space.Gradient(node)
	for i, partial := range gradient {
		if radius := (s.box[i].High - s.box[i].Low) / 2; partial != (interval.Float{}) && radius > 0 {
			f.slope[i] = part.By * radius * (partial.High + partial.Low) / 2
			f.doubt[i] = radius * (partial.High - partial.Low) / 2
		}
	}
	f.finite = s.space.AtMiddle(node).IsBounded() && f.spread() < math.Inf(1)
	return f
}

func blank(sides int) *form {
	numbers := make([]float64, 2*sides)
	return &form{slope: numbers[:sides], doubt: numbers[sides:], finite: true}
}

// spread is the most by which the form moves from its value.
func (f *form) spread() (total float64) {
	for i, slope := range f.slope {
		total += math.Abs(slope) + f.doubt[i]
	}
	return total
}

// promise is above 1 if the form is negative on all of the box, and above 0 if it is at the middle.
func (f *form) promise() float64 { return -f.value / f.spread() }

// mayClose says whether the checker's bound is worth its cost. Along a monotone side that bound may lose the doubt.
func (f *form) mayClose() bool {
	least := f.value
	for i, slope := range f.slope {
		if size := math.Abs(slope); size >= f.doubt[i] {
			least += size - f.doubt[i]
		} else {
			least += size + f.doubt[i]
		}
	}
	const roundoff = 1e-9
	return !f.finite || least <= roundoff*math.Abs(f.value)
}

// widestSmear returns the side along which the form moves most. A cut squares the doubt, but only moves a slope
// to one half, so the slope counts for less.
func (f *form) widestSmear() (widest int) {
	const slopeShare = 0.25
	smear := func(i int) float64 { return f.doubt[i] + float64(slopeShare*math.Abs(f.slope[i])) }
	for i := range f.slope {
		if smear(i) > smear(widest) {
			widest = i
		}
	}
	return widest
}

// Each form that is added to a combination takes a pass over all the others.
const maxAdditions, maxStarts = 4, 2

// bestCombination returns the most promising combination that it finds, or nil if none is negative at the middle.
// Where constraints are almost tangent their slopes cancel, and only the doubt, of second order, is left.
func bestCombination(forms []*form) (best *form) {
	forms = slices.DeleteFunc(slices.Clone(forms), func(f *form) bool { return !f.finite || f.spread() == 0 })
	slices.SortStableFunc(forms, func(f, g *form) int { return cmp.Compare(g.promise(), f.promise()) })
	for _, f := range forms[:min(len(forms), maxStarts)] {
		if !(f.promise() > 0) {
			break
		}
		for range maxAdditions {
			better := f.improved(forms)
			if better == f {
				break
			}
			f = better
		}
		if best == nil || f.promise() > best.promise() {
			best = f
		}
	}
	return best
}

// improved adds the multiple of one form that raises the promise most. That multiple cancels the slope along some side.
func (f *form) improved(forms []*form) *form {
	const leastGain = 1.01
	var added *form
	weight, promise := 0.0, leastGain*f.promise()
	for _, g := range forms {
		for side, slope := range g.slope {
			by := -f.slope[side] / slope
			if !(by > 0 && by < math.Inf(1)) {
				continue
			}
			spread := 0.0
			for i := range g.slope {
				spread += math.Abs(f.slope[i]+float64(by*g.slope[i])) + f.doubt[i] + float64(by*g.doubt[i])
			}
			if value := f.value + float64(by*g.value); -value/spread > promise {
				added, weight, promise = g, by, -value/spread
			}
		}
	}
	if added == nil {
		return f
	}
	return f.plus(weight, added)
}

// plus adds a multiple of a form that has one part.
func (f *form) plus(by float64, g *form) *form {
	sum := blank(len(f.slope))
	sum.value = f.value + float64(by*g.value)
	for i := range f.slope {
		sum.slope[i] = f.slope[i] + float64(by*g.slope[i])
		sum.doubt[i] = f.doubt[i] + float64(by*g.doubt[i])
	}
	part := g.parts[0]
	part.By = float64(part.By * by)
	sum.parts = slices.Clone(f.parts)
	if k := slices.IndexFunc(sum.parts, func(w proof.Weight) bool { return w.Of == part.Of }); k >= 0 {
		sum.parts[k].By += part.By
	} else {
		sum.parts = append(sum.parts, part)
	}
	return sum
}

// rounded returns the combination with weights of so many bits.
func (f *form) rounded(bits int) proof.Combination {
	combination := slices.Clone(f.parts)
	for k, part := range combination {
		combination[k].By = short(part.By, bits)
	}
	return combination
}

func short(x float64, bits int) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(math.Ldexp(fraction, bits)), exponent-bits)
}
