//go:build unix

package grass

import (
	"os/exec"
	"syscall"
)

// stopAsGroup makes a cancellation end the module too, which is the launcher's child.
func stopAsGroup(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
