package job

import "fmt"

// A Monitor hears how a job goes, on the goroutine that runs it. Any field may be nil.
type Monitor struct {
	Progress func(done float64)   // from 0 to 1
	Note     func(message string) // a choice that demshep made
	Warning  func(message string) // something doubtful in the data
}

// Progress, Note, Warn and Part are not methods, because core publishes Monitor and would publish them with it.

// Progress tells a monitor the share that is done.
func Progress(m Monitor, done float64) {
	if m.Progress != nil {
		m.Progress(done)
	}
}

// Note tells a monitor of a choice.
func Note(m Monitor, format string, args ...any) {
	if m.Note != nil {
		m.Note(fmt.Sprintf(format, args...))
	}
}

// Warn tells a monitor of a doubt.
func Warn(m Monitor, format string, args ...any) {
	if m.Warning != nil {
		m.Warning(fmt.Sprintf(format, args...))
	}
}

// Part returns the monitor of a step that takes the whole job from one share to another.
func Part(m Monitor, from, to float64) Monitor {
	part := m
	part.Progress = func(done float64) { Progress(m, from+done*(to-from)) }
	return part
}
