package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
)

//export goSample
func goSample(from *C.demshep_host, src, crs *C.char, optionsHandle C.bridge_handle, count C.size_t, x, y *C.demshep_vector,
	productCount C.size_t, names **C.char, results *C.demshep_vector, listener *C.demshep_monitor) C.demshep_status {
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

type sampleSettings struct {
	job     points.Job
	options core.Options
}

func (s *sampleSettings) set(name, value string) (err error) {
	switch strings.ReplaceAll(strings.ToLower(name), "_", "-") {
	case "product":
		s.job.Products += "," + value
	case "points-crs":
		s.job.CRS = value
	case "columns":
		s.job.Columns = value
	case "encoding":
		s.job.Encoding = value
	case "keep-formulas":
		s.job.KeepFormulas, err = strconv.ParseBool(value)
		if err != nil {
			return core.Errorf(core.CodeUsage, "--keep-formulas takes true or false, not %q", value)
		}
	default:
		return s.options.Set(name, value)
	}
	return nil
}

//export goSampleFile
func goSampleFile(from *C.demshep_host, src, table, dst *C.char, settings **C.char, listener *C.demshep_monitor, out **C.char) C.demshep_status {
	return fileJob([]**C.char{out}, func() ([]string, error) {
		var s sampleSettings
		h, raster, _, err := fileArguments(from, src, 0)
		s.job.Raster, s.job.Points, s.job.Output = raster, C.GoString(table), C.GoString(dst)
		if err := cmp.Or(err, applySettings(settings, s.set), checkTextFile(s.job.Points), checkTextFile(s.job.Output)); err != nil {
			return nil, err
		}
		var counts points.Counts
		if err := h.relays().run(listener, func(c *call) (err error) {
			counts, err = points.SampleFile(c.ctx, h, s.job, s.options, c.monitor())
			return err
		}); err != nil {
			return nil, err
		}
		return asJSON(fields{"points": counts.Points, "outside": counts.Outside, "void": counts.Void, "unplaced": counts.Unplaced})
	})
}

func checkTextFile(path string) error {
	if path == "" || path == "-" {
		return core.Errorf(core.CodeUsage, "the points and the output must be files; give a path for each")
	}
	return nil
}
