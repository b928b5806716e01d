package output

import (
	"errors"

	"golang.org/x/sys/windows"
)

// held tells whether a program has a file open in a way that keeps it from being renamed over.
func held(path string) bool {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return false
	}
	const shared = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	handle, err := windows.CreateFile(name, windows.DELETE, shared, nil, windows.OPEN_EXISTING, 0, 0)
	if err == nil {
		_ = windows.CloseHandle(handle) // nothing was done with it
	}
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}
