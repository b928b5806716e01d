package job

import (
	"context"
	"errors"
	"fmt"
)

// A Code is the kind of an error. The numbers are part of the C ABI.
type Code int

// The kinds of error.
const (
	CodeUsage     Code = 1 // an option or argument is wrong, whatever the data
	CodeInput     Code = 2 // the data cannot be used, or not with these options
	CodeIO        Code = 3 // reading or writing failed
	CodeLimit     Code = 4 // the job exceeds a stated limit, the memory or the disk
	CodeCancelled Code = 5 // the caller stopped the job
	CodeExists    Code = 6 // the output is there already
	CodeInternal  Code = 7 // a fault in demshep
)

type codedError struct {
	error
	code Code
}

func (e codedError) Unwrap() error { return e.error }

// Errorf is [fmt.Errorf] with a code. Messages name options as the command
// does ("--band").
func Errorf(code Code, format string, args ...any) error {
	return codedError{error: fmt.Errorf(format, args...), code: code}
}

// CodeOf classifies a non-nil error. One without a code came from a source, a
// sink or the file system, and counts as [CodeIO].
func CodeOf(err error) Code {
	var coded codedError
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return CodeCancelled
	case errors.As(err, &coded):
		return coded.code
	}
	return CodeIO
}

// Recover turns a panic into a [CodeInternal] error. Every goroutine defers
// it, because a panic in a shared library would kill the host program.
func Recover(err *error) { Blame(recover(), err) }

// Blame sets err to the cause of a panic, if there was one.
func Blame(cause any, err *error) {
	if cause != nil {
		*err = Errorf(CodeInternal, "internal error: %v; please report it with the input and the options", cause)
	}
}
