package core

import (
	"strings"
	"testing"
)

func TestBadValuesNameTheOptionAndLeaveItAsItWas(t *testing.T) {
	for _, word := range []string{
		"factor=0", "factor=-2", "factor=nan", "factor=1,5", "factor=", "resolution=1,2,3", "size=10", "size=0,0", "size=1.5,2",
		"bbox=1,2,0,4", "bbox=1,2,3", "method=cubic", "degree=6", "degree=0", "power=inf", "band=0", "src-nodata=x",
		"type=CFloat32", "co=DEFLATE", "overwrite=perhaps", "threads=-1", "altitude=91",
	} {
		name, value, _ := strings.Cut(word, "=")
		o := options(t, "factor=3")
		wantError(t, o.Set(name, value), CodeUsage, "--"+name, `"`+value+`"`)
		if o.settings().Factor != 3 || o.settings().BBox != nil {
			t.Errorf("%s changed the options", word)
		}
	}
	wantError(t, new(Options).Set("speed", "1"), CodeUsage, `"speed"`, "--factor")
}

func TestEveryStatedDefaultIsTheZeroValues(t *testing.T) {
	r := noise(8, 8, 23, 0, 99)
	for _, job := range []string{"factor=2", "product=hillshade", "product=slope"} {
		want := rendered(t, r.source(t), options(t, job), nil)
		for _, option := range ListOptions() {
			if option.Default != "" {
				sameBits(t, rendered(t, r.source(t), options(t, job+" "+option.Name+"="+option.Default), nil).z, want.z, option.Name)
			}
		}
	}
}

func TestImpossibleJobsAreRefusedBeforeAnyWork(t *testing.T) {
	metres, inDegrees := planeDEM(24, 24), planeDEM(24, 24)
	metres.CRS, inDegrees.CRS, inDegrees.GeoTransform = metresWKT, degreesWKT, [6]float64{10, 1.0 / 3600, 0, 46, 0, -1.0 / 3600}
	for _, c := range []struct {
		dem
		words   string
		code    Code
		phrases []string
	}{
		{metres, "", CodeUsage, []string{"--factor"}},
		{metres, "factor=2 size=9,9", CodeUsage, []string{"--factor and --size"}},
		{metres, "size=9,9 target-aligned-pixels=true", CodeUsage, []string{"--resolution"}},
		{metres, "factor=2 cells=mean no-overshoot=true", CodeUsage, []string{"choose one"}},
		{metres, "factor=2 type=Byte dst-nodata=-1", CodeUsage, []string{"--dst-nodata -1", "Byte"}},
		{metres, "resolution=0.0001", CodeLimit, []string{"metre", "7200000 x 7200000"}},
		{metres, "factor=1e300", CodeLimit, []string{"--factor"}},
		{metres, "bbox=10,46,11,47", CodeInput, []string{"lies outside"}},
		{metres, "dst-crs=EPSG:4326", CodeUsage, []string{"needs GDAL"}},
		{inDegrees, "resolution=2", CodeUsage, []string{"degree", "0 x 0"}},
		{planeDEM(3, 3), "dst-crs=EPSG:4326", CodeInput, []string{"has no CRS"}},
	} {
		_, err := NewPlan(c.source(t), options(t, c.words), nil)
		wantError(t, err, c.code, c.phrases...)
	}
}

func TestRespellRewritesFlagsAndNothingElse(t *testing.T) {
	got := Respell("--a-b x--y.tif (--band) --one --two, a/--c", strings.ToUpper)
	if want := "A-B x--y.tif (BAND) ONE TWO, a/--c"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
