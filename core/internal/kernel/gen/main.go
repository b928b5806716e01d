// Command gen writes the assembly of package kernel. It is a module of its
// own, so that avo is no dependency of the product.
package main

import (
	"fmt"
	"math"

	avo "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A level is a vector width.
type level struct {
	name   string
	bytes  int
	vector func() reg.VecVirtual
}

func main() {
	avo.ConstraintExpr("amd64")
	for _, l := range []level{{"AVX2", 32, avo.YMM}, {"AVX512", 64, avo.ZMM}} {
		for _, p := range []precision{single, double} {
			convolve(l, p, 1)
			convolve(l, p, 4)
		}
		direct(l)
	}
	interleave()
	plain()
	extremes()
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

var tables = map[string]operand.Mem{}

// table returns read-only floats, stored once however often they are asked for.
func table(values ...float32) operand.Mem {
	key := fmt.Sprint(values)
	if _, known := tables[key]; !known {
		tables[key] = avo.GLOBL(fmt.Sprintf("table%d", len(tables)), avo.RODATA|avo.NOPTR)
		for i, v := range values {
			avo.DATA(4*i, operand.U32(math.Float32bits(v)))
		}
	}
	return tables[key]
}
