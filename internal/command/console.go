package command

import (
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/demshep/demshep/core"
)

// A console tells the user how a job goes, on standard error. It is safe for concurrent use.
type console struct {
	quiet bool
	mutex sync.Mutex
	bar   *progressBar // nil unless a terminal shows it
}

// newConsole must be followed by [console.endBar].
func newConsole(job string, quiet bool) *console {
	c := &console{quiet: quiet}
	if !quiet && isTerminal(os.Stderr) {
		c.bar = newProgressBar(os.Stderr, job)
	}
	return c
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

func (c *console) monitor() core.Monitor {
	return core.Monitor{Progress: c.progress, Note: c.note, Warning: c.warn}
}

func (c *console) progress(done float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		c.bar.show(done)
	}
}

// endBar removes the progress bar for good.
func (c *console) endBar() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		c.bar.clear()
		c.bar = nil
	}
}

func (c *console) warn(message string) { c.print("demshep: warning: " + message) }

func (c *console) note(message string) {
	if !c.quiet {
		c.print("demshep: " + message)
	}
}

func (c *console) print(line string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		c.bar.clear()
	}
	fmt.Fprintln(os.Stderr, line)
}

// input returns standard input. If that is a terminal, the user is told what to type when a job first reads it.
func (c *console) input() io.Reader {
	if !isTerminal(os.Stdin) {
		return os.Stdin
	}
	return announced{stream: os.Stdin, announce: sync.OnceFunc(func() {
		c.endBar()
		c.note("type the coordinates of each point on a line of its own, and end with Ctrl-D")
	})}
}

// output returns standard output. If that is a terminal, the bar gives way when a job first writes to it.
func (c *console) output() io.Writer {
	if !isTerminal(os.Stdout) {
		return os.Stdout
	}
	return announced{stream: os.Stdout, announce: c.endBar}
}

// An announced stream calls a function before each read and write.
type announced struct {
	stream   io.ReadWriter
	announce func()
}

func (a announced) Read(buffer []byte) (int, error) {
	a.announce()
	return a.stream.Read(buffer)
}

func (a announced) Write(data []byte) (int, error) {
	a.announce()
	return a.stream.Write(data)
}
