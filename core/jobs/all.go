package jobs

import (
	"strings"

	"github.com/demshep/demshep/core"
)

// All lists the jobs, in the order in which help shows them.
func All() []Job {
	return []Job{
		resampleJob(),
		deriveJob(),
		fillJob(),
		gridJob(),
		contourJob(),
		sampleJob(),
		compareJob(),
		assessJob(),
	}
}

// Find returns the job of a name.
func Find(name string) (Job, error) {
	var names []string
	for _, job := range All() {
		if job.Name == name {
			return job, nil
		}
		names = append(names, job.Name)
	}
	return Job{}, core.Errorf(core.CodeUsage, "there is no job %q; the jobs are %s", name, strings.Join(names, ", "))
}
