package target

import (
	"fmt"
	"math"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// These describe the UTM zones on WGS 84, and the polar maps (UPS) that complete them.
const (
	zoneDegrees = 6
	zoneCount   = 60
	// widestDegrees is the most longitude that one zone is chosen for. At its ends lengths are 3% to 5% off.
	widestDegrees = 30

	northernmostLatitude = 84
	southernmostLatitude = -80

	codeBeforeNorthernZones = 32600
	codeBeforeSouthernZones = 32700
	codeOfNorthPole         = 5041
	codeOfSouthPole         = 5042
)

// asksForZone tells whether --dst-crs is the word that leaves the choice of a UTM zone to demshep. The code of a
// vertical CRS may follow, as in utm+5773.
func asksForZone(definition string) bool {
	word, _, _ := strings.Cut(definition, "+")
	return strings.EqualFold(strings.TrimSpace(word), "utm")
}

// zone returns --dst-crs with the EPSG code of the UTM zone in which the middle of the output lies.
func (c *chooser) zone() (string, error) {
	_, vertical, hasVertical := strings.Cut(c.settings.DstCRS, "+")
	switch {
	case c.source.CRS == "" || c.projector == nil:
		return c.settings.DstCRS, nil // which is refused as any other CRS would be
	case c.settings.Settled != nil && c.settings.Settled.CRS != "" && hasVertical:
		return c.settings.Settled.CRS, nil
	case c.settings.Settled != nil && c.settings.Settled.CRS != "":
		return crs.Describe(c.settings.Settled.CRS).Horizontal, nil
	}
	area, err := c.areaInDegrees()
	if err != nil {
		return "", err
	}
	code, fits := zoneOf(area)
	if !fits {
		return "", job.Errorf(job.CodeInput, "%s spans %.0f degrees of longitude, and a UTM zone is %d wide; "+
			"name a CRS that suits it with --dst-crs, or take a part with --bbox and --bbox-crs",
			c.source.Name, area.Width(), zoneDegrees)
	}
	if hasVertical {
		return fmt.Sprint("EPSG:", code, "+", vertical), nil
	}
	return fmt.Sprint("EPSG:", code), nil
}

// areaInDegrees returns the ground that the output will show, as far as that is known before its CRS is.
func (c *chooser) areaInDegrees() (area raster.Bounds, err error) {
	degrees, err := c.projector.ParseCRS("EPSG:4326")
	if err != nil {
		return area, err
	}
	route := raster.Route{From: c.source.CRS, To: degrees}
	area = raster.BoundsOf(c.source.Grid)
	switch {
	case c.settings.Cutline.Crop:
		area, _, err = c.Cutline.BoundsIn(degrees, c.source.Grid, raster.Route{})
		return area, err
	case c.settings.BBoxCRS != "":
		area = *c.settings.BBox
		route.From, err = c.bboxCRS()
		if err != nil {
			return area, err
		}
	}
	area, err = route.Outline(c.projector, area)
	if err != nil {
		return area, job.Errorf(job.CodeInput, "%s has no place on WGS 84 (%v), so it has no UTM zone; "+
			"name a CRS with --dst-crs", c.source.Name, err)
	}
	return area, nil
}

// zoneOf returns the EPSG code for an area in degrees, and whether one map can show all of it.
func zoneOf(area raster.Bounds) (code int, fits bool) {
	const polarLatitude = 60 // an area that goes round a pole and ends beyond this one suits the polar map
	longitude := crs.Turn(360).Near((area.West+area.East)/2, 0)
	latitude := (area.South + area.North) / 2
	wide := area.Width() > widestDegrees
	switch {
	case latitude > northernmostLatitude || wide && area.South > polarLatitude && area.North > northernmostLatitude:
		return codeOfNorthPole, true
	case latitude < southernmostLatitude || wide && area.North < -polarLatitude && area.South < southernmostLatitude:
		return codeOfSouthPole, true
	}
	zone := min(int(math.Floor((longitude+180)/zoneDegrees))+1, zoneCount)
	if latitude < 0 {
		return codeBeforeSouthernZones + zone, !wide
	}
	return codeBeforeNorthernZones + zone, !wide
}
