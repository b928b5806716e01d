//go:build linux

// Command serial resamples a file, for build/benchmarks/bench_jobs.py to learn how much of that only one thread can do.
//
//	serial INPUT OUTPUT NAME=VALUE...
//
// It prints that share of the job's processor time. The share counts all that the calling goroutine does, which
// is opening, planning, writing and checking, and any decoding that the input does not share among threads.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/gdalio"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// nanoseconds reads one of the clocks of processor time.
func nanoseconds(clock int32) int64 {
	var now unix.Timespec
	check(unix.ClockGettime(clock, &now))
	return now.Nano()
}

// serial sums the processor time of the work that passes through onOneThread.
var serial atomic.Int64

func onOneThread(work func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	start := nanoseconds(unix.CLOCK_THREAD_CPUTIME_ID)
	err := work()
	serial.Add(nanoseconds(unix.CLOCK_THREAD_CPUTIME_ID) - start)
	return err
}

// A watchedHost watches how one input is read.
type watchedHost struct {
	*gdalio.Host
	input string
}

func (h watchedHost) Open(name string) (core.Dataset, error) {
	dataset, err := h.Host.Open(name)
	if err != nil || name != h.input {
		return dataset, err
	}
	return &watchedDataset{Dataset: dataset}, nil
}

type watchedDataset struct {
	core.Dataset
	shared bool
}

func (d *watchedDataset) Share() bool {
	d.shared = d.Dataset.(interface{ Share() bool }).Share()
	return d.shared
}

func (d *watchedDataset) Read(band int, dst core.Block) error {
	if d.shared {
		return d.Dataset.Read(band, dst)
	}
	return onOneThread(func() error { return d.Dataset.Read(band, dst) })
}

func main() {
	input, output := os.Args[1], os.Args[2]
	var options core.Options
	for _, word := range os.Args[3:] {
		name, value, _ := strings.Cut(word, "=")
		check(options.Set(name, value))
	}
	host := watchedHost{Host: gdalio.NewHost(nil), input: input}
	start := nanoseconds(unix.CLOCK_PROCESS_CPUTIME_ID)
	check(onOneThread(func() error {
		_, err := core.ResampleFile(context.Background(), host, input, output, options, core.Monitor{})
		return err
	}))
	whole := nanoseconds(unix.CLOCK_PROCESS_CPUTIME_ID) - start
	fmt.Println(float64(serial.Load()) / float64(whole))
}
