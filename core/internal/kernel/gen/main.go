// Command gen writes the assembly of package kernel. It is a module of its
// own, so that avo is no dependency of the product.
package main

import (
	"flag"
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	avo.ConstraintExpr("amd64")
	for _, l := range levels {
		for _, p := range []precision{single, double} {
			for _, b := range banks {
				convolve(arithmetic{l, p}, b)
			}
			direct(arithmetic{l, p}, false)
			direct(arithmetic{l, p}, true)
		}
		layer(arithmetic{l, single})
	}
	interleave()
	plain()
	extremes()
	scatter()
	for _, f := range formulas() {
		f.emitAVX2()
	}
	assembly, stubs := flag.String("neon", "", "file for the arm64 assembly"), flag.String("neon-stubs", "", "file for its declarations")
	flag.Parse()
	writeNEON(*assembly, *stubs)
	avo.Generate()
}

func begin(name, signature string) {
	avo.TEXT(name, 0, signature)
	avo.Pragma("noescape")
}

func end() {
	avo.VZEROUPPER()
	avo.RET()
}

func argument(name string) reg.Register { return avo.Load(avo.Param(name), avo.GP64()) }

// address is where a float argument lies on the stack.
func address(name string) operand.Mem {
	parameter, err := avo.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

var loops int

// repeat runs body count times. Its cursor starts at from and moves on by step bytes.
func repeat(count int, from reg.Register, step int, body func(cursor reg.Register)) {
	loops++
	label, cursor, left := fmt.Sprint("repeat", loops), avo.GP64(), avo.GP64()
	avo.MOVQ(from, cursor)
	avo.MOVQ(operand.U32(count), left)
	avo.Label(label)
	body(cursor)
	avo.ADDQ(operand.U32(step), cursor)
	avo.DECQ(left)
	avo.JNZ(operand.LabelRef(label))
}
