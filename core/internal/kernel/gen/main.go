// Command gen writes the assembly of package kernel. It is a module of its
// own, so that avo is no dependency of the product.
//
// Its functions compute nothing: each call emits instructions, and a Go loop unrolls
// them. What a kernel must compute is defined by its plain loop in package kernel.
package main

import (
	"flag"
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	assembly := flag.String("neon", "", "file for the arm64 assembly")
	stubs := flag.String("neon-stubs", "", "file for its declarations")
	flag.Parse()
	writeNEON(*assembly, *stubs)
	writeAMD64()
}

// writeAMD64 writes to the files that avo's own flags name.
func writeAMD64() {
	avo.ConstraintExpr("amd64")
	for _, l := range levels {
		for _, p := range []precision{single, double} {
			a := arithmetic{level: l, precision: p}
			for _, b := range banks {
				convolve(a, b)
			}
			direct(a, heightsOnly)
			direct(a, withGradient)
		}
		direct(arithmetic{level: l, precision: single}, shortHeights)
		layer(arithmetic{level: l, precision: single})
	}
	interleave()
	plain()
	extremes()
	scatter()
	for _, f := range formulas() {
		f.emitAVX2()
	}
	spline()
	toBytes()
	parabola()
	addRises(single)
	addRises(double)
	avo.Generate()
}

// begin starts a function.
func begin(name, signature string) {
	avo.TEXT(name, 0, signature)
	avo.Pragma("noescape")
}

// end returns from a function. Clearing the upper lanes spares the code that follows a stall.
func end() {
	avo.VZEROUPPER()
	avo.RET()
}

// argument loads a whole number or an address into a new register.
func argument(name string) reg.Register { return avo.Load(avo.Param(name), avo.GP64()) }

// address returns where a float argument lies on the stack.
func address(name string) operand.Mem { return resolve(avo.Param(name)) }

// resolve returns where a part of an argument lies on the stack.
func resolve(part gotypes.Component) operand.Mem {
	parameter, err := part.Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

// loops counts the loops so far, which gives each a label of its own.
var loops int

// repeat runs body count times. Its cursor starts at from and moves on by step bytes.
func repeat(count int, from reg.Register, step int, body func(cursor reg.Register)) {
	loops++
	label := fmt.Sprint("repeat", loops)
	cursor := avo.GP64()
	left := avo.GP64()
	avo.MOVQ(from, cursor)
	avo.MOVQ(operand.U32(count), left)
	avo.Label(label)
	body(cursor)
	avo.ADDQ(operand.U32(step), cursor)
	avo.DECQ(left)
	avo.JNZ(operand.LabelRef(label))
}
