package gdalio

// #include "native.h"
import "C"

import (
	"errors"
	"os"
	"slices"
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
func (h *Host) Drivers() ([]core.Driver, error) {
	return listDrivers("DCAP_RASTER", "DCAP_CREATE", "DCAP_CREATECOPY"), nil
}

// listDrivers returns those that have the capability kind. One writes if it has any of writing.
func listDrivers(kind string, writing ...string) (drivers []core.Driver) {
	for i := range C.GDALGetDriverCount() {
		d := C.GDALGetDriver(i)
		if has := func(capability string) bool { return driverItem(d, capability) == "YES" }; has(kind) {
			drivers = append(drivers, core.Driver{
				Name:       C.GoString(C.GDALGetDriverShortName(d)),
				Extensions: strings.Fields(driverItem(d, "DMD_EXTENSIONS")),
				Writes:     slices.ContainsFunc(writing, has),
				Types:      strings.Fields(driverItem(d, "DMD_CREATIONDATATYPES")),
			})
		}
	}
	return drivers
}

func driverItem(d C.GDALDriverH, key string) (value string) {
	withCString(key, func(key *C.char) { value = C.GoString(C.GDALGetMetadataItem(C.GDALMajorObjectH(d), key, nil)) })
	return value
}
