package core

import (
	"context"
	"iter"
	"time"

	"golang.org/x/sync/errgroup"
)

// heartbeat is the longest that a job goes without a progress call, which is where hosts notice Ctrl-C.
const heartbeat = 100 * time.Millisecond

// A pipeline computes jobs on several goroutines, and finishes them in order on the caller's.
type pipeline[J any] struct {
	threads int
	// compute is told a slot below slots(), which no other unfinished job has.
	compute func(ctx context.Context, job J, slot int) error
	// finish returns the share of all work that is now done.
	finish   func(job J, slot int) (done float64, err error)
	monitor  Monitor
	messages *messages
}

func (p pipeline[J]) slots() int { return 2*p.threads + 2 }

// run returns only when all of its goroutines have.
func (p pipeline[J]) run(parent context.Context, jobs iter.Seq[J]) (err error) {
	type task struct {
		job  J
		slot int
		done chan struct{}
	}
	ctx, cancel := context.WithCancel(parent)
	group, ctx := errgroup.WithContext(ctx)
	waiting := make(chan task, p.slots())
	defer func() {
		cancel()
		close(waiting)
		// If a worker failed, its error is the cause and this goroutine saw only the cancellation.
		if cause := group.Wait(); cause != nil && err == ctx.Err() && parent.Err() == nil {
			err = cause
		}
		p.messages.deliver(p.monitor)
	}()
	work := func() (err error) {
		defer Recover(&err)
		for t := range waiting {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := p.compute(ctx, t.job, t.slot); err != nil {
				return err
			}
			close(t.done)
		}
		return nil
	}

	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	var queue []task
	done, reported := 0.0, 0.0
	finishOldest := func() (err error) {
		for {
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-ticker.C:
				p.monitor.progress(done)
			case <-queue[0].done:
				p.messages.deliver(p.monitor)
				if done, err = p.finish(queue[0].job, queue[0].slot); err == nil && (done >= reported+0.01 || done >= 1) {
					reported = done
					p.monitor.progress(done)
				}
				queue = queue[1:]
				return err
			}
		}
	}
	p.messages.deliver(p.monitor)
	p.monitor.progress(0)
	count := 0
	for job := range jobs {
		if len(queue) == p.slots() {
			if err := finishOldest(); err != nil {
				return err
			}
		}
		if count < p.threads {
			group.Go(work)
		}
		queue = append(queue, task{job, count % p.slots(), make(chan struct{})})
		waiting <- queue[len(queue)-1]
		count++
	}
	for len(queue) > 0 {
		if err := finishOldest(); err != nil {
			return err
		}
	}
	return parent.Err()
}

// tiles cuts a window from its corner, row by row.
func tiles(w Window, width, height int) iter.Seq[Window] {
	return func(yield func(Window) bool) {
		for y := w.Y; y < w.bottom(); y += height {
			for x := w.X; x < w.right(); x += width {
				if !yield(Window{x, y, width, height}.intersect(w)) {
					return
				}
			}
		}
	}
}
