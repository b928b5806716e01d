package assess

import (
	"os"
	"path/filepath"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/output"
)

// outputs are the files that a job was asked for, by the names that the user
// gave. They are checked before the work, and appear together after it.
type outputs map[string]*output.Staging

// stage must be followed by [outputs.discard], also if it fails.
func (j *job) stage(inputs []string) (outputs, error) {
	staged, places := outputs{}, map[string]bool{}
	for _, name := range []string{j.options.json, j.options.report, j.options.difference} {
		if name == "" {
			continue
		}
		place, _ := filepath.Abs(name) // on failure Stage reports the cause
		if folder, err := filepath.EvalSymlinks(filepath.Dir(place)); err == nil {
			place = filepath.Join(folder, filepath.Base(place))
		}
		if places[place] {
			return staged, core.Errorf(core.CodeUsage, "%s is named for two outputs; give each a file of its own", name)
		}
		staging, err := output.Stage(name, j.options.shared.Overwrite(), inputs)
		if err != nil {
			return staged, err
		}
		staged[name], places[place] = staging, true
	}
	return staged, nil
}

func (o outputs) discard() {
	for _, staging := range o {
		staging.Discard()
	}
}

// publish writes the JSON and the page, where they are wanted, and moves every output into place.
func (j *job) publish(staged outputs, json, page []byte) error {
	for name, content := range map[string][]byte{j.options.json: json, j.options.report: page} {
		if name != "" {
			if err := os.WriteFile(staged[name].Path(), content, 0o666); err != nil {
				return staged[name].Failure(err)
			}
		}
	}
	if j.monitor.Progress != nil {
		j.monitor.Progress(1)
	}
	if err := j.ctx.Err(); err != nil {
		return err
	}
	for _, staging := range staged {
		if err := staging.Commit(); err != nil {
			return err
		}
	}
	return nil
}
