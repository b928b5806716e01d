package job

import (
	"context"
	"sync"
)

// Running knows the calls that are under way on one plan or surface. Long work that they share, such as the fill of a
// large void, belongs to none of them, so it asks here whether anyone still waits. It is safe for concurrent use.
type Running struct {
	mutex sync.Mutex
	calls map[*context.Context]bool
}

// Enter notes a call, until the function that it returns is called.
func (r *Running) Enter(ctx context.Context) (leave func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.calls == nil {
		r.calls = map[*context.Context]bool{}
	}
	r.calls[&ctx] = true
	return func() {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		delete(r.calls, &ctx)
	}
}

// Abandoned returns the error of a context if there are calls and all have been cancelled.
func (r *Running) Abandoned() (err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for ctx := range r.calls {
		if err = (*ctx).Err(); err == nil {
			return nil
		}
	}
	return err
}
