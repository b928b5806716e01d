package assess

import (
	"os"

	"github.com/demshep/demshep/core/assess/internal/report"
	jobs "github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/output"
)

// outputs are the files that a job was asked for. They are checked before the work, and appear together after it.
type outputs struct {
	*output.Batch
	json, report *output.Staging // nil unless they are wanted
}

// stage is called once all inputs are open. It must be followed by Discard, also if it fails.
func (j *job) stage() (o outputs, err error) {
	o.Batch = &output.Batch{Host: j.host, Inputs: j.inputs, Overwrite: j.options.shared.Overwrite(), Monitor: j.monitor}
	if j.options.json != "" {
		o.json, err = o.Stage(j.options.json)
	}
	if j.options.report != "" && err == nil {
		o.report, err = o.Stage(j.options.report)
	}
	return o, err
}

// publish writes the JSON and the page, where they are wanted, and moves every output into place.
func (j *job) publish(o outputs, json []byte, drawPage func() (report.Page, error)) error {
	if o.report != nil {
		page, err := drawPage()
		if err != nil {
			return err
		}
		html, err := page.Render()
		if err != nil {
			return err
		}
		if err := writeStaged(o.report, html); err != nil {
			return err
		}
	}
	if o.json != nil {
		if err := writeStaged(o.json, json); err != nil {
			return err
		}
	}
	jobs.Progress(j.monitor, 1)
	return o.Commit(j.ctx)
}

func writeStaged(file *output.Staging, content []byte) error {
	if err := os.WriteFile(file.Path(), content, 0o666); err != nil {
		return file.Failure(err)
	}
	return nil
}
