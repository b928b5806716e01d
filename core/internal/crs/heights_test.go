package crs

import (
	"strings"
	"testing"
)

const (
	threeD = `GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]],
		CS[ellipsoidal,3],AXIS["lat",north,ANGLEUNIT["degree",0.0174532925199433]],AXIS["lon",east],
		AXIS["h",up,LENGTHUNIT["metre",1]],ID["EPSG",4979]]`
	geoid = `BOUNDCRS[SOURCECRS[VERTCRS["unknown",VDATUM["unknown"],CS[vertical,1],AXIS["H",up,LENGTHUNIT["metre",1]]]],
		TARGETCRS[` + threeD + `],ABRIDGEDTRANSFORMATION["to WGS 84",PARAMETERFILE["Geoid model file","egm96_15.gtx"]]]`
)

func compound(vertical string) string { return `COMPOUNDCRS["both",` + feet + `,` + vertical + `]` }

func TestHeightsThatDifferInAnyWayAreNotTheSame(t *testing.T) {
	kinds := []string{
		feet,
		threeD,
		strings.Replace(threeD, "World Geodetic System 1984", "NAD83", 1),
		compound(vertical),
		compound(strings.Replace(vertical, ",up,", ",down,", 1)),
		compound(strings.Replace(vertical, "0.3048", "0.304800609601219", 1)),
		compound(strings.Replace(vertical, `VDATUM["NAVD88"]`, `VDATUM["NGVD29"]`, 1)),
		compound(geoid),
		compound(strings.Replace(geoid, "egm96_15", "egm08_25", 1)),
	}
	for i, one := range kinds {
		heights := Describe(one).Heights
		if heights.Stated() != (one != feet) {
			t.Errorf("kind %d: %+v", i, heights)
		}
		for j, other := range kinds {
			if heights.Same(Describe(other).Heights) != (i == j) {
				t.Errorf("kinds %d and %d are compared wrongly", i, j)
			}
		}
	}
}

func TestFlatDropsTheThirdAxisAndItsCode(t *testing.T) {
	text := Describe(threeD).Flat()
	flat := Describe(text)
	if flat.Heights.Stated() || flat.Turn() != 360 || strings.Contains(text, "4979") || !strings.Contains(text, ",2]") {
		t.Error(text)
	}
}

func TestOperationsThatShiftHeightsAreKnown(t *testing.T) {
	for operation, shifts := range map[string]bool{
		"": false,
		"+proj=pipeline +step +proj=axisswap +order=2,1 +step +proj=utm +zone=33": false,
		"+proj=pipeline +step +proj=unitconvert +xy_in=deg +z_in=m +z_out=m":      false,
		"+proj=pipeline +step +proj=unitconvert +z_in=us-ft +z_out=m":             true,
		"+proj=pipeline +step +inv +proj=vgridshift +grids=egm96_15.gtx":          true,
		"+proj=affine +xoff=3 +zoff=40":                                           true,
	} {
		if ShiftsHeights(operation) != shifts {
			t.Errorf("%q: want %v", operation, shifts)
		}
	}
}
