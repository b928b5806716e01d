// Command demshep resamples, differentiates, samples and assesses elevation rasters.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/demshep/demshep/core/gdalio"
	"github.com/demshep/demshep/core/points"
	"github.com/demshep/demshep/internal/command"
)

func main() {
	// GDAL sets PROJ up anew for each thread that asks it about a CRS, which takes as long as a small job.
	runtime.LockOSThread()
	newHost := func(warn func(string)) points.Host { return gdalio.NewHost(warn) }
	os.Exit(command.Run(interruptible(), newHost, os.Args[1:]))
}

// interruptible ends on Ctrl-C and its kin, so that a job can clean up.
func interruptible() context.Context {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	// A job that is stuck in a read cannot clean up; after a while, another signal kills it.
	context.AfterFunc(ctx, func() { time.AfterFunc(5*time.Second, stop) })
	return ctx
}
