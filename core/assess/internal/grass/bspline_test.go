package grass

import (
	"errors"
	"testing"
)

func TestReasonIsGRASSsOwnErrorOrElseItsLastLine(t *testing.T) {
	failure := errors.New("exit status 1")
	for said, want := range map[string]string{
		"Starting\nERROR: No points\nCleaning up\n": "No points",
		"Starting\nSegmentation fault\n":            "exit status 1: Segmentation fault",
		"":                                          "exit status 1",
	} {
		if got := reason(said, failure); got != want {
			t.Errorf("%q gave %q", said, got)
		}
	}
}
