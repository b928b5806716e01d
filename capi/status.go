package main

// #cgo CFLAGS: -DDEMSHEP_BUILDING -Wall -Wextra -Werror -Wno-unused-parameter
// #include "bridge.h"
import "C"

import (
	"strings"
	"unsafe"

	"github.com/demshep/demshep/core"
)

// status runs the body of a public function, and turns its error or panic into a number and a message.
func status(body func() error) C.demshep_status {
	err := recovered(body)
	if err == nil {
		return C.DEMSHEP_OK
	}
	code := core.CodeOf(err)
	message := err.Error()
	if code == core.CodeCancelled {
		message = "the job was cancelled"
	}
	text := C.CString(respell(message))
	defer C.free(unsafe.Pointer(text))
	C.bridge_set_error(text)
	return C.demshep_status(code)
}

func recovered(body func() error) (err error) {
	defer core.Recover(&err)
	return body()
}

func respell(message string) string {
	return core.Respell(message, func(name string) string { return "`" + strings.ReplaceAll(name, "-", "_") + "`" })
}

func isNull(parameter string) error {
	return core.Errorf(core.CodeUsage, "%s is NULL; pass a valid pointer", parameter)
}

// give stores a result through the caller's pointer.
func give[T any](parameter string, to *T, value T) error {
	if to == nil {
		return isNull(parameter)
	}
	*to = value
	return nil
}

// giveList stores how many items there are, and as many of them as the caller has room for.
func giveList[T, U any](items []T, to *U, capacity C.size_t, count *C.size_t, convert func(T) U) error {
	if to == nil && capacity > 0 {
		return isNull("the list to fill")
	}
	room := unsafe.Slice(to, min(capacity, C.size_t(len(items))))
	for i := range room {
		room[i] = convert(items[i])
	}
	return give("count", count, C.size_t(len(items)))
}
