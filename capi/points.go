package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
)

//export goSample
func goSample(from *C.demshep_host, src, crs *C.char, optionsHandle C.bridge_handle,
	count C.size_t, x, y *C.demshep_vector, productCount C.size_t, names **C.char, results *C.demshep_vector,
	listener *C.demshep_monitor,
) C.demshep_status {
	return status(func() error {
		h, path, o, err := fileArguments(from, src, optionsHandle)
		q, queryErr := queryOf(count, x, y, productCount, names, results)
		if err := cmp.Or(err, queryErr); err != nil {
			return err
		}
		return h.relays().inMemory(listener, func(ctx context.Context, m core.Monitor) error {
			file, err := core.OpenSource(h, path, o)
			if err != nil {
				return err
			}
			defer file.Close()
			s, err := points.NewSampler(file, C.GoString(crs), o, h)
			if err != nil {
				return err
			}
			defer s.Close()
			err = q.answer(ctx, s, m)
			if err == nil {
				s.Report(m)
			}
			return err
		})
	})
}
