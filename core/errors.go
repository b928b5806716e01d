package core

import "github.com/demshep/demshep/core/internal/job"

type (
	// A Code is the kind of an error. The numbers are part of the C ABI.
	Code = job.Code
	// A Monitor hears how a job goes, on the goroutine that runs it. Any field may be nil.
	Monitor = job.Monitor
)

// The kinds of error.
const (
	CodeUsage     = job.CodeUsage     // an option or argument is wrong, whatever the data
	CodeInput     = job.CodeInput     // the data cannot be used, or not with these options
	CodeIO        = job.CodeIO        // reading or writing failed
	CodeLimit     = job.CodeLimit     // the job exceeds a stated limit, the memory or the disk
	CodeCancelled = job.CodeCancelled // the caller stopped the job
	CodeExists    = job.CodeExists    // the output is there already
	CodeInternal  = job.CodeInternal  // a fault in demshep
)

// Errorf is [fmt.Errorf] with a code. Messages name options as the command
// does ("--band"); see [Respell].
func Errorf(code Code, format string, args ...any) error { return job.Errorf(code, format, args...) }

// CodeOf classifies a non-nil error. One without a code came from a source, a
// sink or the file system, and counts as [CodeIO].
func CodeOf(err error) Code { return job.CodeOf(err) }

// Recover turns a panic into a [CodeInternal] error. Every goroutine defers
// it, because a panic in a shared library would kill the host program.
func Recover(err *error) {
	// recover works only in the function that was deferred, so this cannot call its twin.
	job.Blame(recover(), err)
}
