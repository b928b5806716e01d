package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestAnErrorKeepsItsCodeWhenItIsWrapped(t *testing.T) {
	limit := Errorf(CodeLimit, "too large")
	for _, c := range []struct {
		err  error
		want Code
	}{
		{err: limit, want: CodeLimit},
		{err: fmt.Errorf("tile 3: %w", limit), want: CodeLimit},
		{err: Errorf(CodeInput, "tile 3: %w", limit), want: CodeInput},
		{err: Errorf(CodeInput, "tile 3: %w", context.Canceled), want: CodeCancelled},
		{err: context.DeadlineExceeded, want: CodeCancelled},
		{err: fs.ErrNotExist, want: CodeIO},
	} {
		if got := CodeOf(c.err); got != c.want {
			t.Errorf("%q has code %d, want %d", c.err, got, c.want)
		}
	}
}

func TestRecoverTurnsOnlyAPanicIntoAnError(t *testing.T) {
	guarded := func(work func() error) (err error) {
		defer Recover(&err)
		return work()
	}
	if err := guarded(func() error { return fs.ErrClosed }); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("an error became %v", err)
	}
	err := guarded(func() error { panic("no such cell") })
	if CodeOf(err) != CodeInternal || !strings.Contains(err.Error(), "no such cell") {
		t.Errorf("a panic became %v", err)
	}
}

// listener returns a monitor that adds each message to a list.
func listener(heard *[]string) Monitor {
	return Monitor{
		Note:    func(text string) { *heard = append(*heard, "note: "+text) },
		Warning: func(text string) { *heard = append(*heard, "warning: "+text) },
	}
}

func TestEachTopicIsHeardOnce(t *testing.T) {
	var messages Messages
	var senders sync.WaitGroup
	for range 8 {
		senders.Go(func() { messages.Warn("%d is void", -9999) })
	}
	senders.Wait()
	messages.Note("cells are %s", "means")
	messages.WarnOnce("unit", "heights are in feet")

	var heard []string
	messages.Deliver(listener(&heard))
	messages.Note("cells are %s", "points")
	messages.WarnOnce("unit", "heights are in fathoms")
	messages.Deliver(listener(&heard))

	want := []string{"warning: -9999 is void", "note: cells are means", "warning: heights are in feet"}
	if !slices.Equal(heard, want) {
		t.Errorf("heard %q, want %q", heard, want)
	}
}

func TestAPartOfAPartReportsItsShareOfTheWhole(t *testing.T) {
	var heard []string
	var done float64
	whole := listener(&heard)
	whole.Progress = func(share float64) { done = share }
	inner := Part(Part(whole, 0.5, 1), 0, 0.5)
	Progress(inner, 0.5)
	Warn(inner, "%d voids", 3)
	if done != 0.625 || !slices.Equal(heard, []string{"warning: 3 voids"}) {
		t.Errorf("the whole is at %v, and heard %q", done, heard)
	}
}
