//go:build !unix

package grass

import "os/exec"

// stopAsGroup leaves a cancellation to end the launcher alone, where there are no process groups.
func stopAsGroup(*exec.Cmd) {}
