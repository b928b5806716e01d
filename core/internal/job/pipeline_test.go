package job

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// These tests run in synctest's bubbles, where time is made up, and a goroutine that outlives Run fails the test.

func count(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

// idle returns a pipeline whose steps do nothing.
func idle(threads int) Pipeline[int] {
	return Pipeline[int]{
		Threads:  threads,
		Compute:  func(context.Context, int, int) error { return nil },
		Finish:   func(int, int) (float64, error) { return 0, nil },
		Messages: &Messages{},
	}
}

func TestJobsFinishInOrderAndKeepTheirSlots(t *testing.T) {
	const jobs = 1000
	for _, threads := range []int{1, 3, 16} {
		synctest.Test(t, func(t *testing.T) {
			p := idle(threads)
			slots := make([]int, p.Slots())
			var finished []int
			var reports []float64
			p.Monitor.Progress = func(done float64) { reports = append(reports, done) }
			p.Compute = func(_ context.Context, job, slot int) error {
				slots[slot] = job
				time.Sleep(time.Duration(job*7%11) * time.Microsecond) // Later jobs overtake earlier ones.
				return nil
			}
			p.Finish = func(job, slot int) (float64, error) {
				finished = append(finished, slots[slot])
				return float64(job+1) / jobs, nil
			}
			if err := p.Run(t.Context(), count(jobs)); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(finished, slices.Collect(count(jobs))) {
				t.Errorf("%d threads: the slots held %v", threads, finished)
			}
			if !slices.IsSorted(reports) || reports[0] != 0 || reports[len(reports)-1] != 1 || len(reports) > 102 {
				t.Errorf("%d threads: progress went %v", threads, reports)
			}
		})
	}
}

func TestTheFirstFailureStopsTheRunAndIsItsError(t *testing.T) {
	const failing = 20
	broken := errors.New("broken")
	for _, step := range []string{"compute", "panic", "finish"} {
		synctest.Test(t, func(t *testing.T) {
			p := idle(4)
			var computed atomic.Int64
			var heard []string
			p.Monitor = listener(&heard)
			p.Compute = func(_ context.Context, job, _ int) error {
				computed.Add(1)
				if job != failing {
					return nil
				}
				p.Messages.Warn("a last word")
				switch step {
				case "panic":
					panic(broken)
				case "compute":
					return broken
				}
				return nil
			}
			p.Finish = func(job, _ int) (float64, error) {
				if job >= failing {
					return 0, broken
				}
				return 0, nil
			}
			err := p.Run(t.Context(), count(1000))
			if step == "panic" && CodeOf(err) != CodeInternal || step != "panic" && !errors.Is(err, broken) {
				t.Errorf("%s: the error is %v", step, err)
			}
			if computed.Load() > int64(failing+p.Slots()) || len(heard) != 1 {
				t.Errorf("%s: %d jobs were computed, and %q was heard", step, computed.Load(), heard)
			}
		})
	}
}

func TestAHostCanCancelFromAHeartbeatWhileNothingFinishes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		start := time.Now()
		p := idle(2)
		p.Compute = func(ctx context.Context, _, _ int) error {
			<-ctx.Done()
			return errors.New("a read was given up")
		}
		p.Monitor.Progress = func(float64) {
			if time.Since(start) >= time.Second {
				cancel()
			}
		}
		err := p.Run(ctx, count(100))
		if CodeOf(err) != CodeCancelled || time.Since(start) > time.Second+heartbeat {
			t.Errorf("after %v the error is %v", time.Since(start), err)
		}
	})
}
