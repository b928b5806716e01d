package command

import (
	"fmt"
	"io"
	"strings"
	"time"
)

const (
	barWidth = 30
	// redrawAfter keeps a quick job from flooding a slow terminal.
	redrawAfter = 80 * time.Millisecond
	// estimateAfter is how long a job runs before its pace says much about its end.
	estimateAfter = 2 * time.Second
)

// A progressBar is one line on a terminal, which it draws over itself. It uses only carriage returns, which every
// terminal knows. A terminal that cannot show the bar is no reason to fail a job, so its errors are dropped.
type progressBar struct {
	terminal io.Writer
	title    string
	now      func() time.Time
	started  time.Time
	drawn    time.Time
	length   int // of the line that the terminal shows; 0 if it shows none
}

func newProgressBar(terminal io.Writer, title string) *progressBar {
	return &progressBar{terminal: terminal, title: title, now: time.Now, started: time.Now()}
}

// show draws the bar for the share of the work that is done, from 0 to 1.
func (b *progressBar) show(done float64) {
	now := b.now()
	if b.length > 0 && now.Sub(b.drawn) < redrawAfter {
		return
	}
	done = min(max(done, 0), 1)
	filled := strings.Repeat("=", int(done*barWidth))
	line := fmt.Sprintf("%s %3d%% [%-*s]", b.title, int(100*done), barWidth, filled)
	if elapsed := now.Sub(b.started); elapsed >= estimateAfter && done > 0 {
		left := time.Duration(float64(elapsed) * (1 - done) / done)
		line += fmt.Sprintf(" %v left", left.Round(time.Second))
	}
	// Padding covers the end of a longer line before.
	fmt.Fprintf(b.terminal, "\r%-*s", b.length, line)
	b.length = max(b.length, len(line))
	b.drawn = now
}

// clear blanks the line, so that other text can take it.
func (b *progressBar) clear() {
	if b.length > 0 {
		fmt.Fprintf(b.terminal, "\r%*s\r", b.length, "")
		b.length = 0
	}
}
