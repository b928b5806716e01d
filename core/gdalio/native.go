package gdalio

// #cgo pkg-config: gdal
// #cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter
// #include "native.h"
import "C"

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"github.com/airbusgeo/godal"
)

// godal keeps GDAL's handles to itself. Each of its types is one handle and
// nothing else, which these lines check when they compile.
var (
	_ [unsafe.Sizeof(uintptr(0))]byte = [unsafe.Sizeof(godal.Dataset{})]byte{}
	_ [unsafe.Sizeof(uintptr(0))]byte = [unsafe.Sizeof(godal.Band{})]byte{}
)

func datasetHandle(d *godal.Dataset) C.GDALDatasetH { return *(*C.GDALDatasetH)(unsafe.Pointer(d)) }
func bandHandle(b godal.Band) C.GDALRasterBandH     { return *(*C.GDALRasterBandH)(unsafe.Pointer(&b)) }

// call runs direct calls to GDAL. It fails if do returns false, and also if GDAL
// reports an error and carries on, as some drivers do with zeros for data.
func (h *Host) call(do func() bool) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	log := C.native_listen()
	defer C.native_stop_listening(log)
	ok := do()
	for _, message := range goStrings(log.warnings) {
		h.warn(message)
	}
	if failures := slices.Compact(goStrings(log.errors)); len(failures) > 0 {
		return errors.New(strings.Join(failures[:min(len(failures), 2)], "; "))
	}
	if !ok {
		return errors.New("GDAL gave no reason")
	}
	return nil
}

func goStrings(list **C.char) (texts []string) {
	for _, text := range unsafe.Slice(list, C.CSLCount(list)) {
		texts = append(texts, C.GoString(text))
	}
	return texts
}

// takeString frees a string that GDAL allocated.
func takeString(text *C.char) string {
	defer C.VSIFree(unsafe.Pointer(text))
	return C.GoString(text)
}

// cStrings returns a list to be freed with CSLDestroy.
func cStrings(texts ...string) (list **C.char) {
	for _, text := range texts {
		withCString(text, func(text *C.char) { list = C.CSLAddString(list, text) })
	}
	return list
}

func withCString(text string, use func(*C.char)) {
	c := C.CString(text)
	defer C.free(unsafe.Pointer(c))
	use(c)
}
