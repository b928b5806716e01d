package job

import (
	"context"
	"iter"
	"time"

	"golang.org/x/sync/errgroup"
)

// heartbeat is the longest that a job goes without a progress call, which is where hosts notice Ctrl-C.
const heartbeat = 100 * time.Millisecond

// A Pipeline computes jobs on several goroutines, and finishes them in order on the caller's.
type Pipeline[J any] struct {
	Threads int
	// Compute is told a slot below Slots(), which no other unfinished job has.
	Compute func(ctx context.Context, job J, slot int) error
	// Finish returns the share of all work that is now done.
	Finish   func(job J, slot int) (done float64, err error)
	Monitor  Monitor
	Messages *Messages
}

// Slots returns how many jobs may be unfinished at once.
func (p Pipeline[J]) Slots() int { return 2*p.Threads + 2 }

// Run returns only when all of its goroutines have.
func (p Pipeline[J]) Run(parent context.Context, jobs iter.Seq[J]) (err error) {
	type task struct {
		job  J
		slot int
		done chan struct{}
	}
	ctx, cancel := context.WithCancel(parent)
	group, ctx := errgroup.WithContext(ctx)
	waiting := make(chan task, p.Slots())
	defer func() {
		cancel()
		close(waiting)
		// If a worker failed, its error is the cause and this goroutine saw only the cancellation.
		if cause := group.Wait(); cause != nil && err == ctx.Err() && parent.Err() == nil {
			err = cause
		}
		p.Messages.Deliver(p.Monitor)
	}()
	work := func() (err error) {
		defer Recover(&err)
		for t := range waiting {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := p.Compute(ctx, t.job, t.slot); err != nil {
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
				Progress(p.Monitor, done)
			case <-queue[0].done:
				p.Messages.Deliver(p.Monitor)
				done, err = p.Finish(queue[0].job, queue[0].slot)
				if err == nil && (done >= reported+0.01 || done >= 1) {
					reported = done
					Progress(p.Monitor, done)
				}
				queue = queue[1:]
				return err
			}
		}
	}
	p.Messages.Deliver(p.Monitor)
	Progress(p.Monitor, 0)
	count := 0
	for job := range jobs {
		if len(queue) == p.Slots() {
			if err := finishOldest(); err != nil {
				return err
			}
		}
		if count < p.Threads {
			group.Go(work)
		}
		queue = append(queue, task{job, count % p.Slots(), make(chan struct{})})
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
