package main

// #include "bridge.h"
import "C"

import "github.com/demshep/demshep/core"

//export goWarpedVRT
func goWarpedVRT(source *C.demshep_raster, target *C.demshep_grid, method, operation *C.char,
	out **C.char) C.demshep_status {
	return status(func() error {
		if source == nil || target == nil || out == nil {
			return isNull("source, target or vrt")
		}
		text, err := core.WarpedVRT(infoOf(source), gridOf(target), C.GoString(method), C.GoString(operation))
		if err == nil {
			giveText(out, text)
		}
		return err
	})
}
