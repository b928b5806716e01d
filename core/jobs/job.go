package jobs

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/points"
)

// A Job is one row of the table.
type Job struct {
	Name     string
	Summary  string   // one line
	Help     string   // a few short paragraphs
	Examples []string // command lines
	Options  []core.Option

	operands []operand
	// run parses the call's settings and does the work. The count of operands and the names of the settings have
	// been checked.
	run func(c call) (Result, error)
}

// A Setting is the text given for an option. Its name may be in any case, with "_" for "-".
type Setting struct{ Name, Value string }

// A Request is what a caller asks of a job.
type Request struct {
	Operands []string // the names of files, in the order of [Job.Usage]
	Settings []Setting
	// Stdin and Stdout stand in for a file named "-", or for an output that is left out. Only a command line has
	// them. Without them every operand must be given, and must name a file.
	Stdin  io.Reader
	Stdout io.Writer
}

// A Result is what a job made or found.
type Result struct {
	// Value is for programs. It is the [core.Layout] of the raster that was written, or else it encodes as JSON.
	Value any
	// Text is for people: a table of figures, or nothing.
	Text string
	// Filed tells that the figures of Text went into a file too, so that a quiet caller need not show them.
	Filed bool
	// Summary is a line that says what was written, or nothing.
	Summary string
}

// A call is a request with the means to serve it.
type call struct {
	Request
	ctx     context.Context
	host    points.Host
	monitor core.Monitor
}

// Run does the job. Its outputs appear only when they are complete.
func (j Job) Run(ctx context.Context, host points.Host, request Request, monitor core.Monitor) (_ Result, err error) {
	defer core.Recover(&err)
	for _, setting := range request.Settings {
		if err := j.checkOption(setting.Name); err != nil {
			return Result{}, err
		}
	}
	if err := j.checkOperands(request); err != nil {
		return Result{}, err
	}
	return j.run(call{Request: request, ctx: ctx, host: host, monitor: monitor})
}

// takes tells whether the job has an option.
func (j Job) takes(name string) bool {
	return slices.ContainsFunc(j.Options, func(o core.Option) bool { return o.Name == option.Key(name) })
}

// checkOption refuses an option that the job lacks, and names the jobs that have it.
func (j Job) checkOption(name string) error {
	if j.takes(name) {
		return nil
	}
	var others []string
	for _, other := range All() {
		if other.takes(name) {
			others = append(others, other.Name)
		}
	}
	if len(others) > 0 {
		return core.Errorf(core.CodeUsage, "--%s is an option of %s, not of %s; leave it out",
			option.Key(name), strings.Join(others, " and "), j.Name)
	}
	var flags []string
	for _, o := range j.Options {
		flags = append(flags, "--"+o.Name)
	}
	return core.Errorf(core.CodeUsage, "there is no option %q; the options are %s", name, strings.Join(flags, ", "))
}

// parse passes each setting to set, in the order in which they were given.
func (c call) parse(set func(name, value string) error) error {
	for _, setting := range c.Settings {
		if err := set(setting.Name, setting.Value); err != nil {
			return err
		}
	}
	return nil
}

// A setter is the options of some job.
type setter interface {
	Set(name, value string) error
}

// mosaicOf adds all inputs but the first to the options, and returns the first.
func mosaicOf(inputs []string, options setter) (string, error) {
	for _, name := range inputs[1:] {
		if err := options.Set("add-input", name); err != nil {
			return "", err
		}
	}
	return inputs[0], nil
}
