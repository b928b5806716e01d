package command

import (
	"strings"
	"testing"
	"time"
)

func TestTheBarEstimatesTheRestAndLeavesABlankLine(t *testing.T) {
	var terminal strings.Builder
	bar := newProgressBar(&terminal, "resample")
	bar.now = func() time.Time { return bar.started.Add(10 * time.Second) }

	bar.show(0.2)
	bar.show(0.3) // This comes too soon to be drawn.
	const line = "resample  20% [======                        ] 40s left"
	if terminal.String() != "\r"+line {
		t.Errorf("it drew %q", terminal.String())
	}

	terminal.Reset()
	bar.clear()
	if want := "\r" + strings.Repeat(" ", len(line)) + "\r"; terminal.String() != want {
		t.Errorf("it cleared with %q", terminal.String())
	}
}
