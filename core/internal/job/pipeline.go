package job

import (
	"context"
	"iter"
	"time"

	"golang.org/x/sync/errgroup"
)

// heartbeat is the longest that a job goes without a progress call, which is where hosts notice Ctrl-C.
const heartbeat = 100 * time.Millisecond

// progressStep is the least share of the work that is reported between heartbeats.
const progressStep = 0.01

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

// Slots returns how many jobs may be unfinished at once. Each worker has one job in hand and one waiting, and two
// more keep the workers busy while the caller finishes the oldest.
func (p Pipeline[J]) Slots() int { return 2*p.Threads + 2 }

// A task is a job on its way through a pipeline.
type task[J any] struct {
	job      J
	slot     int
	computed chan struct{} // closed when Compute has succeeded
}

// Run computes and finishes all jobs, or stops at the first error. It returns only when all of its goroutines have.
func (p Pipeline[J]) Run(parent context.Context, jobs iter.Seq[J]) (err error) {
	ctx, cancel := context.WithCancel(parent)
	workers, ctx := errgroup.WithContext(ctx)
	defer p.Messages.Running.Enter(ctx)()
	waiting := make(chan task[J], p.Slots())
	defer func() {
		cancel()
		close(waiting)
		// If a worker failed, its error is the cause and this goroutine saw only the cancellation.
		if cause := workers.Wait(); cause != nil && err == ctx.Err() && parent.Err() == nil {
			err = cause
		}
		p.Messages.Deliver(p.Monitor)
	}()

	queue := unfinished[J]{pipeline: p, heartbeats: time.NewTicker(heartbeat)}
	defer queue.heartbeats.Stop()
	p.Messages.Deliver(p.Monitor)
	Progress(p.Monitor, 0)
	started := 0
	for job := range jobs {
		if len(queue.tasks) == p.Slots() {
			if err := queue.finishOldest(ctx); err != nil {
				return err
			}
		}
		// Workers start as jobs come, so that a small run starts few.
		if started < p.Threads {
			workers.Go(func() error { return p.work(ctx, waiting) })
		}
		next := task[J]{job: job, slot: started % p.Slots(), computed: make(chan struct{})}
		queue.tasks = append(queue.tasks, next)
		waiting <- next
		started++
	}
	for len(queue.tasks) > 0 {
		if err := queue.finishOldest(ctx); err != nil {
			return err
		}
	}
	return parent.Err()
}

// work is the life of one worker.
func (p Pipeline[J]) work(ctx context.Context, waiting <-chan task[J]) (err error) {
	defer Recover(&err)
	for next := range waiting {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := p.Compute(ctx, next.job, next.slot); err != nil {
			return err
		}
		close(next.computed)
	}
	return nil
}

// unfinished holds the tasks that have been handed to the workers, oldest first. Only the caller's goroutine uses it.
type unfinished[J any] struct {
	pipeline   Pipeline[J]
	tasks      []task[J]
	heartbeats *time.Ticker
	done       float64 // the share of the work that is finished
	reported   float64 // the share at the last report that was not a heartbeat
}

// finishOldest waits until the oldest task has been computed, and finishes it.
func (u *unfinished[J]) finishOldest(ctx context.Context) (err error) {
	oldest := u.tasks[0]
	if err := u.await(ctx, oldest); err != nil {
		return err
	}
	u.tasks = u.tasks[1:]
	u.pipeline.Messages.Deliver(u.pipeline.Monitor)
	u.done, err = u.pipeline.Finish(oldest.job, oldest.slot)
	if err != nil {
		return err
	}
	if u.done >= u.reported+progressStep || u.done >= 1 {
		u.reported = u.done
		Progress(u.pipeline.Monitor, u.done)
	}
	return nil
}

// await reports progress at each heartbeat until a task has been computed.
func (u *unfinished[J]) await(ctx context.Context, awaited task[J]) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-u.heartbeats.C:
			Progress(u.pipeline.Monitor, u.done)
		case <-awaited.computed:
			return nil
		}
	}
}
