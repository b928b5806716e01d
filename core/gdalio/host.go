package gdalio

// #include "native.h"
import "C"

import (
	"errors"
	"os"
	"strings"
	"sync"

	"github.com/airbusgeo/godal"

	"github.com/demshep/demshep/core"
)

// Host implements [core.Host].
type Host struct {
	warning func(message string)
	warned  sync.Map
}

var register = sync.OnceFunc(godal.RegisterAll)

// NewHost returns a host that passes each distinct warning of GDAL's to
// warning, once and from any goroutine. warning may be nil.
func NewHost(warning func(message string)) *Host {
	register()
	return &Host{warning: warning}
}

// Version returns GDAL's release.
func Version() (release string) {
	withCString("RELEASE_NAME", func(key *C.char) { release = C.GoString(C.GDALVersionInfo(key)) })
	return release
}

func (h *Host) warn(message string) {
	if _, seen := h.warned.LoadOrStore(message, true); !seen && h.warning != nil {
		h.warning("GDAL: " + message)
	}
}

// log is godal's logger. Without one it takes warnings for errors.
func (h *Host) log(category godal.ErrorCategory, _ int, message string) error {
	if category > godal.CE_Warning {
		return errors.New(message)
	}
	if category == godal.CE_Warning {
		h.warn(message)
	}
	return nil
}

// AdviseCache implements [core.Host]. A GDAL_CACHEMAX that the user set stands.
func (h *Host) AdviseCache(bytes int64) {
	if os.Getenv("GDAL_CACHEMAX") == "" {
		C.GDALSetCacheMax64(C.GIntBig(bytes))
	}
}

// Drivers implements [core.Host].
func (h *Host) Drivers() (drivers []core.Driver, err error) {
	for i := range C.GDALGetDriverCount() {
		d, found := godal.RasterDriver(godal.DriverName(C.GoString(C.GDALGetDriverShortName(C.GDALGetDriver(i)))))
		if found && d.Metadata("DCAP_RASTER") == "YES" {
			drivers = append(drivers, core.Driver{
				Name:       d.ShortName(),
				Extensions: strings.Fields(d.Metadata("DMD_EXTENSIONS")),
				Writes:     d.Metadata("DCAP_CREATE") == "YES" || d.Metadata("DCAP_CREATECOPY") == "YES",
				Types:      strings.Fields(d.Metadata("DMD_CREATIONDATATYPES")),
			})
		}
	}
	return drivers, nil
}
