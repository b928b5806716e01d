package crs

import (
	"math"
	"strings"
	"testing"
)

const (
	grads = `GEOGCRS["NTF (Paris)",DATUM["NTF",ELLIPSOID["Clarke, ""IGN""",6378249.2,
		293.466021293627,LENGTHUNIT["metre",1]]],
		CS[ellipsoidal,2],AXIS["latitude",north,ORDER[1],ANGLEUNIT["grad",0.0157079632679489]],AXIS["longitude",east]]`
	feet = `PROJCRS["State plane",BASEGEOGCRS["NAD83",ANGLEUNIT["degree",0.0174532925199433]],
		CS[Cartesian,2],LENGTHUNIT["US survey foot",0.304800609601219]]`
	vertical = `VERTCRS["NAVD88 height (ft)",VDATUM["NAVD88"],CS[vertical,1],AXIS["H",up,LENGTHUNIT["foot",0.3048]]]`
)

func TestUnitsAreThoseOfTheCoordinates(t *testing.T) {
	if c := Describe(grads); !c.Geographic || c.Turn() != 400 || c.UnitName != "grad" {
		t.Errorf("grads: %+v", c)
	}
	if east, _ := Describe(grads).MetresPerUnit(0); !(math.Abs(east-6378249.2*math.Pi/200) <= 1e-6) {
		t.Errorf("a grad of the equator measures %g", east)
	}
	bound := `BOUNDCRS[SOURCECRS[` + feet + `],TARGETCRS[` + grads + `]]`
	if c := Describe(bound); c.Geographic || c.Unit != 0.304800609601219 {
		t.Errorf("feet, bound to another CRS: %+v", c)
	}
}

func TestACompoundComesApartAsItWasJoined(t *testing.T) {
	joined := Describe(Compound(Describe(grads), Describe(`COMPOUNDCRS["both",`+feet+`,`+vertical+`]`)))
	want := Heights{Name: "NAVD88 height (ft)", Datum: "NAVD88", Unit: 0.3048, WKT: vertical}
	if joined.Horizontal != grads || joined.Heights != want {
		t.Errorf("%+v", joined)
	}
}

func TestWhatIsNotWKTGivesPlainUnits(t *testing.T) {
	deep := strings.Repeat("GEOGCS[", deepestNesting+1) + strings.Repeat("]", deepestNesting+1)
	for _, text := range []string{"", "EPSG:4326", "]", `GEOGCS["open`, "a,b", grads[:len(grads)-1], deep} {
		if c := Describe(text); c.Geographic || c.Unit != 1 || c.UnitName != "" {
			t.Errorf("%q: %+v", text, c)
		}
	}
}

func FuzzDescribe(f *testing.F) {
	for _, seed := range []string{grads, feet, compound(vertical), threeD, geoid, `BOUNDCRS[SOURCECRS[]]`, `A("b",1)`, "]["} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := Describe(text)
		if flat := c.Flat(); !c.Heights.Ellipsoidal && flat != c.Horizontal {
			t.Errorf("it has two dimensions, but flattens to %q", flat)
		}
		if !strings.Contains(text, c.Horizontal) || !strings.Contains(text, c.Heights.WKT) {
			t.Errorf("the parts %q and %q are not in the text", c.Horizontal, c.Heights.WKT)
		}
		if metres := c.HeightMetres("", 0); !(c.Unit > 0 && metres > 0) || math.IsInf(c.Unit+metres, 0) {
			t.Errorf("the units measure %g and %g", c.Unit, metres)
		}
	})
}
