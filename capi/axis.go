package main

// #include "bridge.h"
import "C"

import (
	"errors"
	"math"

	"github.com/demshep/demshep/core"
)

//export goFitAxis
func goFitAxis(first *C.double, count C.size_t, edge, step *C.double, even *C.int) C.demshep_status {
	return status(func() error {
		if count < 2 {
			return core.Errorf(core.CodeUsage, "count is %d, and a step needs two centres; give at least two", count)
		}
		centres, err := doublesOf("centres", first, int(min(count, math.MaxInt)))
		if err != nil {
			return err
		}
		fittedEdge, fittedStep, isEven := core.FitAxis(centres)
		var flag C.int
		if isEven {
			flag = 1
		}
		return errors.Join(
			give("edge", edge, C.double(fittedEdge)),
			give("step", step, C.double(fittedStep)),
			give("even", even, flag),
		)
	})
}
