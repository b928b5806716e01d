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
	var texts cTexts
	defer texts.free()
	return C.GoString(C.GDALVersionInfo(texts.one("RELEASE_NAME")))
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

// listDrivers returns the drivers that have the capability kind. One writes if it has any capability in writing.
func listDrivers(kind string, writing ...string) (drivers []core.Driver) {
	for i := range C.GDALGetDriverCount() {
		driver := C.GDALGetDriver(i)
		has := func(capability string) bool { return driverItem(driver, capability) == "YES" }
		if !has(kind) {
			continue
		}
		drivers = append(drivers, core.Driver{
			Name:       C.GoString(C.GDALGetDriverShortName(driver)),
			Extensions: strings.Fields(driverItem(driver, "DMD_EXTENSIONS")),
			Writes:     slices.ContainsFunc(writing, has),
			Types:      strings.Fields(driverItem(driver, "DMD_CREATIONDATATYPES")),
		})
	}
	return drivers
}

func driverNamed(name string) (C.GDALDriverH, error) {
	var texts cTexts
	defer texts.free()
	driver := C.GDALGetDriverByName(texts.one(name))
	if driver == nil {
		return nil, errors.New("this GDAL has no driver " + name)
	}
	return driver, nil
}

func driverItem(driver C.GDALDriverH, key string) string {
	var texts cTexts
	defer texts.free()
	return C.GoString(C.GDALGetMetadataItem(C.GDALMajorObjectH(driver), texts.one(key), nil))
}
