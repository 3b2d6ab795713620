// Command kernels writes the assembly of internal/solve/linalg.
package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The offsets of the fields of linalg.tile.
const (
	fieldA = 8 * iota
	fieldB
	fieldC
	fieldRowStride
	fieldDepthStride
	fieldBStride
	fieldCStride
	fieldDepth
	fieldRows
	fieldMask
	fieldLanes
	fieldAlpha
	fieldBeta
)

// family is one instruction set's shape of tile.
type family struct {
	name        string
	rows, bytes int
	vector      func() reg.VecVirtual
}

func main() {
	avo.ConstraintExpr("!purego")
	for _, f := range []family{{"AVX512", 8, 64, avo.ZMM}, {"AVX2", 4, 32, avo.YMM}} {
		for vectors := 1; vectors <= 3; vectors++ {
			f.tile(vectors)
		}
	}
	dot()
	axpy()
	avo.Generate()
}

// tile writes the kernel for C = alpha*A*B + beta*C on up to f.rows rows and some vectors of columns.
// The last vector is masked.
func (f family) tile(vectors int) {
	avo.TEXT(fmt.Sprintf("tile%sx%d", f.name, vectors), avo.NOSPLIT, "func(t *byte)")
	t := avo.Load(avo.Param("t"), avo.GP64())
	field := func(offset int) operand.Mem { return operand.Mem{Base: t, Disp: offset} }
	load := func(offset int) reg.GPVirtual {
		r := avo.GP64()
		avo.MOVQ(field(offset), r)
		return r
	}
	// Rows past the last read the last again, and are not stored.
	offsets := []reg.GPVirtual{nil}
	for i := 1; i < f.rows; i++ {
		offset := load(fieldRows)
		avo.DECQ(offset)
		own := avo.GP64()
		avo.MOVQ(operand.U32(i), own)
		avo.CMPQ(own, offset)
		avo.CMOVQLT(own, offset)
		avo.IMULQ(field(fieldRowStride), offset)
		offsets = append(offsets, offset)
	}
	a, b, depth, lanes, mask := load(fieldA), load(fieldB), load(fieldDepth), load(fieldLanes), avo.K()
	if f.bytes == 64 {
		avo.KMOVW(field(fieldMask), mask)
	}
	read := func(from operand.Mem, v int, into, scratch reg.VecVirtual) {
		from = from.Offset(v * f.bytes)
		switch {
		case v < vectors-1:
			avo.VMOVUPD(from, into)
		case f.bytes == 64:
			avo.VMOVUPD_Z(from, mask, into)
		default:
			avo.VMOVUPD(operand.Mem{Base: lanes}, scratch)
			avo.VMASKMOVPD(from, scratch, into)
		}
	}
	sums := make([][]reg.VecVirtual, f.rows)
	for i := range sums {
		for range vectors {
			sum := f.vector()
			avo.VXORPD(sum, sum, sum)
			sums[i] = append(sums[i], sum)
		}
	}
	avo.Label("step")
	var row []reg.VecVirtual
	for v := range vectors {
		row = append(row, f.vector())
		read(operand.Mem{Base: b}, v, row[v], f.vector())
	}
	for i := range f.rows {
		element, at := f.vector(), operand.Mem{Base: a}
		if i > 0 {
			at = at.Idx(offsets[i], 1)
		}
		avo.VBROADCASTSD(at, element)
		for v := range vectors {
			avo.VFMADD231PD(row[v], element, sums[i][v])
		}
	}
	avo.ADDQ(field(fieldDepthStride), a)
	avo.ADDQ(field(fieldBStride), b)
	avo.DECQ(depth)
	avo.JNZ(operand.LabelRef("step"))

	alpha, beta := f.vector(), f.vector()
	avo.VBROADCASTSD(field(fieldAlpha), alpha)
	avo.VBROADCASTSD(field(fieldBeta), beta)
	c, rows := load(fieldC), load(fieldRows)
	// With beta 0, C is not read: it may hold NaN.
	avo.CMPQ(field(fieldBeta), operand.U8(0))
	avo.JEQ(operand.LabelRef("overwrite"))
	for _, accumulates := range []bool{true, false} {
		if !accumulates {
			avo.Label("overwrite")
		}
		for i := range f.rows {
			for v, sum := range sums[i] {
				scratch, to := f.vector(), operand.Mem{Base: c, Disp: v * f.bytes}
				avo.VMULPD(alpha, sum, sum)
				if accumulates {
					old := f.vector()
					read(operand.Mem{Base: c}, v, old, scratch)
					avo.VFMADD231PD(beta, old, sum)
				}
				switch {
				case v < vectors-1:
					avo.VMOVUPD(sum, to)
				case f.bytes == 64:
					avo.VMOVUPD(sum, mask, to)
				default:
					avo.VMOVUPD(operand.Mem{Base: lanes}, scratch)
					avo.VMASKMOVPD(sum, scratch, to)
				}
			}
			avo.ADDQ(field(fieldCStride), c)
			avo.DECQ(rows)
			avo.JZ(operand.LabelRef("done"))
		}
		if accumulates {
			avo.JMP(operand.LabelRef("done"))
		}
	}
	avo.Label("done")
	avo.VZEROUPPER()
	avo.RET()
}

// sweep writes loops over two slices by 16, 4 and 1 elements, and calls between before the last.
func sweep(vector func(x, y operand.Mem, k int), between func(), scalar func(x, y operand.Mem)) {
	x, y := operand.Mem{Base: avo.Load(avo.Param("x").Base(), avo.GP64())}, operand.Mem{Base: avo.Load(avo.Param("y").Base(), avo.GP64())}
	n := avo.Load(avo.Param("x").Len(), avo.GP64())
	for _, width := range []int{16, 4, 1} {
		if width == 1 {
			between()
		}
		loop, end := fmt.Sprint("by", width), fmt.Sprint("after", width)
		avo.Label(loop)
		avo.CMPQ(n, operand.U8(width))
		avo.JLT(operand.LabelRef(end))
		for k := range width / 4 {
			vector(x.Offset(32*k), y.Offset(32*k), k)
		}
		if width == 1 {
			scalar(x, y)
		}
		avo.ADDQ(operand.U32(8*width), x.Base)
		avo.ADDQ(operand.U32(8*width), y.Base)
		avo.SUBQ(operand.U8(width), n)
		avo.JMP(operand.LabelRef(loop))
		avo.Label(end)
		avo.NOP()
	}
	avo.VZEROUPPER()
}

func dot() {
	avo.TEXT("dotAVX2", avo.NOSPLIT, "func(x, y []float64) float64")
	sums := []reg.VecVirtual{avo.YMM(), avo.YMM(), avo.YMM(), avo.YMM()}
	for _, sum := range sums {
		avo.VXORPD(sum, sum, sum)
	}
	total := avo.XMM()
	sweep(func(x, y operand.Mem, k int) {
		own := avo.YMM()
		avo.VMOVUPD(x, own)
		avo.VFMADD231PD(y, own, sums[k])
	}, func() {
		avo.VADDPD(sums[1], sums[0], sums[0])
		avo.VADDPD(sums[3], sums[2], sums[2])
		avo.VADDPD(sums[2], sums[0], sums[0])
		avo.VEXTRACTF128(operand.U8(1), sums[0], total)
		avo.VADDPD(sums[0].AsX(), total, total)
		avo.VHADDPD(total, total, total)
	}, func(x, y operand.Mem) {
		own := avo.XMM()
		avo.VMOVSD(x, own)
		avo.VFMADD231SD(y, own, total)
	})
	avo.Store(total, avo.ReturnIndex(0))
	avo.RET()
}

func axpy() {
	avo.TEXT("axpyAVX2", avo.NOSPLIT, "func(alpha float64, x, y []float64)")
	alpha := avo.YMM()
	address, err := avo.Param("alpha").Resolve()
	if err != nil {
		panic(err)
	}
	avo.VBROADCASTSD(address.Addr, alpha)
	sweep(func(x, y operand.Mem, _ int) {
		own := avo.YMM()
		avo.VMOVUPD(y, own)
		avo.VFMADD231PD(x, alpha, own)
		avo.VMOVUPD(own, y)
	}, func() {}, func(x, y operand.Mem) {
		own := avo.XMM()
		avo.VMOVSD(y, own)
		avo.VFMADD231SD(x, alpha.AsX(), own)
		avo.VMOVSD(own, y)
	})
	avo.RET()
}
