//go:build !windows

package output

import (
	"errors"
	"os"
	"syscall"
)

// held tells whether a file is kept from being replaced. Here only a protected one is; others may be open or read-only.
func held(path string) bool {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = file.Close() // nothing was written
	}
	return errors.Is(err, syscall.EPERM)
}
