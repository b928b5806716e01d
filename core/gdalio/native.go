package gdalio

// #cgo pkg-config: gdal proj
// #cgo linux LDFLAGS: -ldl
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

func bandHandle(b godal.Band) C.GDALRasterBandH { return *(*C.GDALRasterBandH)(unsafe.Pointer(&b)) }

var errUnexplained = errors.New("GDAL gave no reason")

// quotedErrors is how many of GDAL's errors a failure quotes. The later ones mostly follow from the first.
const quotedErrors = 2

// call runs direct calls to GDAL. It fails if do returns false, and also if GDAL
// reports an error and carries on, as some drivers do with zeros for data.
func (h *Host) call(do func() bool) error {
	return h.callWatching(func(func() bool) bool { return do() })
}

// callWatching is call for a loop that can ask whether GDAL has reported an error so far.
func (h *Host) callWatching(do func(failed func() bool) bool) error {
	// GDAL keeps its error handlers per thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	log := C.native_listen()
	defer C.native_stop_listening(log)
	succeeded := do(func() bool { return log.errors != nil })
	for _, message := range goStrings(log.warnings) {
		h.warn(message)
	}
	if failures := slices.Compact(goStrings(log.errors)); len(failures) > 0 {
		return errors.New(strings.Join(failures[:min(len(failures), quotedErrors)], "; "))
	}
	if !succeeded {
		return errUnexplained
	}
	return nil
}

func cBool(value bool) C.int {
	if value {
		return C.TRUE
	}
	return C.FALSE
}

func goStrings(list **C.char) (texts []string) {
	for _, text := range unsafe.Slice(list, C.CSLCount(list)) {
		texts = append(texts, C.GoString(text))
	}
	return texts
}

// takeStrings frees a list that GDAL allocated.
func takeStrings(list **C.char) []string {
	defer C.CSLDestroy(list)
	return goStrings(list)
}

// takeString frees a string that GDAL allocated.
func takeString(text *C.char) string {
	defer C.VSIFree(unsafe.Pointer(text))
	return C.GoString(text)
}

// cTexts makes strings and lists of strings for C, which last until free is called.
type cTexts struct {
	strings []*C.char
	lists   []**C.char
}

func (t *cTexts) one(text string) *C.char {
	made := C.CString(text)
	t.strings = append(t.strings, made)
	return made
}

func (t *cTexts) list(texts ...string) (list **C.char) {
	for _, text := range texts {
		list = C.CSLAddString(list, t.one(text))
	}
	t.lists = append(t.lists, list)
	return list
}

func (t *cTexts) free() {
	for _, text := range t.strings {
		C.free(unsafe.Pointer(text))
	}
	for _, list := range t.lists {
		C.CSLDestroy(list)
	}
}
