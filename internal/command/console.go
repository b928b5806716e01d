package command

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
)

const progressSteps = 1000

// A console tells the user how a command goes, on standard error.
type console struct {
	quiet   bool
	newHost HostMaker
	mutex   sync.Mutex
	bar     *progressbar.ProgressBar // nil unless a terminal shows it
}

// newConsole must be followed by [console.close].
func newConsole(command *cobra.Command) *console {
	c := &console{quiet: command.Flag("quiet").Value.String() == "true", newHost: command.Context().Value(hostKey{}).(HostMaker)}
	if !c.quiet && term.IsTerminal(int(os.Stderr.Fd())) {
		c.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(command.Name()),
			progressbar.OptionThrottle(80*time.Millisecond), progressbar.OptionClearOnFinish(), progressbar.OptionSetWidth(30))
	}
	return c
}

func (c *console) host() points.Host { return c.newHost(c.warn) }

func (c *console) monitor() core.Monitor {
	return core.Monitor{Progress: c.progress, Note: c.note, Warning: c.warn}
}

// A terminal that cannot show the bar is no reason to fail a job, so its errors are dropped.

func (c *console) progress(done float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		_ = c.bar.Set(int(done * progressSteps))
	}
}

func (c *console) close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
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
		_ = c.bar.Clear()
	}
	fmt.Fprintln(os.Stderr, line)
}
