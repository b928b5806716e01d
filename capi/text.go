package main

// #include "bridge.h"
import "C"

import (
	"sync"
	"unsafe"

	"github.com/demshep/demshep/core"
)

var (
	version = sync.OnceValue(func() *C.char { return C.CString(core.Version) })
	// givenTexts maps the address of each text that the caller has yet to free to the text.
	givenTexts sync.Map
)

//export goVersion
func goVersion(out **C.char) C.demshep_status {
	return status(func() error { return give("version", out, version()) })
}

// giveText hands a text over to the caller, if the caller wants it.
func giveText(to **C.char, text string) {
	if to != nil {
		*to = C.CString(text)
		givenTexts.Store(uintptr(unsafe.Pointer(*to)), *to)
	}
}

//export goTextFree
func goTextFree(address C.bridge_handle) C.demshep_status {
	return status(func() error {
		if text, given := givenTexts.LoadAndDelete(uintptr(address)); given {
			C.free(unsafe.Pointer(text.(*C.char)))
		} else if address != 0 {
			return core.Errorf(core.CodeUsage,
				"this text was freed already, or is not the caller's to free; free each result once")
		}
		return nil
	})
}

func requiredText(parameter string, text *C.char) (string, error) {
	if text == nil {
		return "", isNull(parameter)
	}
	return C.GoString(text), nil
}

// textList copies texts that end with NULL.
func textList(list **C.char) (texts []string) {
	for list != nil && *list != nil {
		texts = append(texts, C.GoString(*list))
		list = (**C.char)(unsafe.Add(unsafe.Pointer(list), unsafe.Sizeof(list)))
	}
	return texts
}

// An arena holds texts in C's memory until they are freed together.
type arena []unsafe.Pointer

func (a *arena) text(text string) *C.char {
	copied := C.CString(text)
	*a = append(*a, unsafe.Pointer(copied))
	return copied
}

func (a *arena) list(texts []string) **C.char {
	list := (**C.char)(C.calloc(C.size_t(len(texts)+1), C.size_t(unsafe.Sizeof(uintptr(0)))))
	*a = append(*a, unsafe.Pointer(list))
	for i, text := range texts {
		unsafe.Slice(list, len(texts))[i] = a.text(text)
	}
	return list
}

func (a *arena) free() {
	for _, block := range *a {
		C.free(block)
	}
	*a = nil
}
