package gdalio

// #include "native.h"
import "C"

import (
	"context"
	"sync/atomic"
	"time"
)

// copyPulse is how often a copy's progress is passed on, and so how soon it can be stopped.
const copyPulse = 50 * time.Millisecond

// Copy implements [core.Host]. GDAL copies on another goroutine, so that C never has to call back into Go.
func (h *Host) Copy(ctx context.Context, src, dst, driver string, options []string, progress func(done float64)) error {
	writer, err := driverNamed(driver)
	if err != nil {
		return err
	}
	source, _, err := h.open(src)
	if err != nil {
		return err
	}
	defer source.Close()
	var texts cTexts
	defer texts.free()
	shared := new(C.native_progress)
	result := make(chan error)
	go func() {
		result <- h.call(func() bool {
			return C.native_copy(writer, texts.one(dst), datasetHandle(source), texts.list(options...), shared) != 0
		})
	}()
	ticker := time.NewTicker(copyPulse)
	defer ticker.Stop()
	for {
		select {
		case err := <-result:
			if err == nil {
				progress(1)
			}
			return err
		case <-ticker.C:
			progress(float64(atomic.LoadInt32((*int32)(&shared.done))) / C.NATIVE_ALL_DONE)
			if ctx.Err() != nil {
				atomic.StoreInt32((*int32)(&shared.stop), 1)
			}
		}
	}
}
