package model

import (
	"slices"

	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/lang"
)

// function is one of the language's own.
type function struct {
	// The number of its arguments lies between these.
	fewest, most int
	usage        string
	apply        func(r *reader, n *lang.Node, arguments []array) (array, error)
}

var builtIn = map[string]function{
	"abs":       {1, 1, "abs(a)", unary((*reader).absolute)},
	"min":       {1, maxEntries, "min(a, b, ...)", (*reader).extreme},
	"max":       {1, maxEntries, "max(a, b, ...)", (*reader).extreme},
	"sin":       elementary(interval.Sin),
	"cos":       elementary(interval.Cos),
	"tan":       elementary(interval.Tan),
	"atan":      elementary(interval.Atan),
	"exp":       elementary(interval.Exp),
	"log":       elementary(interval.Log),
	"sqrt":      elementary(interval.Sqrt),
	"tanh":      elementary(interval.Tanh),
	"floor":     elementary(interval.Floor),
	"ln":        elementary(interval.Log),
	"mod":       {2, 2, "mod(a, n)", (*reader).modulo},
	"norm":      {1, 1, "norm(x)", unary((*reader).norm)},
	"sum":       {1, 1, "sum(x) or sum(e for i in 1..N)", unary((*reader).sumOfEntries)},
	"dot":       {2, 2, "dot(a, b)", (*reader).dotOf},
	"outer":     {2, 2, "outer(a, b)", (*reader).outer},
	"transpose": {1, 1, "transpose(A)", unary(transpose)},
}

func unary(apply func(*reader, *lang.Node, array) (array, error)) func(*reader, *lang.Node, []array) (array, error) {
	return func(r *reader, n *lang.Node, arguments []array) (array, error) { return apply(r, n, arguments[0]) }
}

// isOverEntries reports whether a call makes one number of the entries of vectors.
func isOverEntries(call *lang.Node) bool {
	return slices.Contains([]string{"norm", "sum", "dot"}, call.Text) || len(call.Operands) == 1 && (call.Text == "min" || call.Text == "max")
}

func (r *reader) call(n *lang.Node) (array, error) {
	owner, err := r.ownerOf(n, r.trace, functionRole)
	if err != nil {
		return array{}, err
	}
	if r.in(owner).has(n, functionRole) {
		return r.applied(n, owner)
	}
	f, known := builtIn[n.Text]
	switch {
	case n.Text == "hold":
		return r.held(n)
	case n.Text == "all" || n.Text == "any":
		return array{}, lang.Errorf(n.Start, "expected a number, found a condition")
	case !known && r.has(n, functionRole):
		return array{}, r.notInSystem(n, r.trace)
	case !known:
		return array{}, r.unknownFunction(n)
	case len(n.Operands) < f.fewest || len(n.Operands) > f.most:
		return array{}, lang.Errorf(n.Start, "%s does not take %d arguments; write %s", n.Text, len(n.Operands), f.usage)
	case n.Text == "sum" && n.Operands[0].Kind == lang.Loop:
		return r.sumOverLoop(n)
	case n.Operands[0].Kind == lang.Loop && isOverEntries(n):
		entries, err := r.vector(n)
		if err != nil {
			return array{}, err
		}
		return f.apply(r, n, []array{entries})
	}
	arguments, err := r.arrays(n.Operands)
	if err != nil {
		return array{}, err
	}
	return f.apply(r, n, arguments)
}

func (r *reader) absolute(n *lang.Node, of array) (array, error) {
	return of.each(func(v *value) (*value, error) {
		v, err := r.sharing(n, v, hasPieces(v))
		if err != nil {
			return nil, err
		}
		return r.extremeOf(n, maximum, v, v.negated())
	})
}

// extreme reads min and max: by entries for several arguments, and over the entries of one vector.
func (r *reader) extreme(n *lang.Node, arguments []array) (result array, err error) {
	kind := maximum
	if n.Text == "min" {
		kind = minimum
	}
	if len(arguments) == 1 {
		if !arguments[0].isVector() {
			return array{}, lang.Errorf(n.Start, "min and max take two or more arguments, or one vector")
		}
		entries := arguments[0].entries
		arguments = nil
		for _, entry := range entries {
			arguments = append(arguments, scalar(entry))
		}
	}
	result = arguments[0]
	for _, argument := range arguments[1:] {
		result, err = byEntries(n, result, argument, constantOverAny, func(a, b *value) (*value, error) { return r.extremeOf(n, kind, a, b) })
		if err != nil {
			return array{}, err
		}
	}
	return result, nil
}

func (r *reader) sumOfEntries(n *lang.Node, of array) (array, error) {
	if of.simplest().isMatrix() {
		return array{}, lang.Errorf(n.Start, "sum takes a vector or a loop, and this is %s", of.shape)
	}
	sum, err := r.total(n, of.entries)
	return scalar(sum), err
}

func (r *reader) dotOf(n *lang.Node, arguments []array) (array, error) {
	left, right := arguments[0].simplified(), arguments[1].simplified()
	if left.shape != right.shape || left.isMatrix() {
		return array{}, mismatch(n, left.shape, right.shape, "; dot takes two vectors of one size")
	}
	sum, err := r.dot(n, left.entries, right.entries)
	return scalar(sum), err
}

func (r *reader) outer(n *lang.Node, arguments []array) (array, error) {
	column, row := arguments[0], arguments[1]
	if column.simplest().isMatrix() || row.simplest().isMatrix() {
		return array{}, mismatch(n, column.shape, row.shape, "; outer takes two vectors")
	}
	column.shape, row.shape = shape{column.count(), 1}, shape{1, row.count()}
	return r.matrixProduct(n, column, row)
}

func transpose(r *reader, n *lang.Node, of array) (array, error) {
	return of.transposed(), r.spend(n, of.count())
}
