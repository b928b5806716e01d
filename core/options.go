package core

import (
	"math"
	"runtime"
)

// A Product is a quantity of the surface.
type Product string

// The products.
const (
	Height           Product = "height"
	Slope            Product = "slope"
	Aspect           Product = "aspect"
	Hillshade        Product = "hillshade"
	ProfileCurvature Product = "profile-curvature"
	PlanCurvature    Product = "plan-curvature"
	DzDx             Product = "dzdx"
	DzDy             Product = "dzdy"
)

// order is the highest derivative that the product needs.
func (p Product) order() int {
	switch p {
	case Height:
		return 0
	case ProfileCurvature, PlanCurvature:
		return 2
	}
	return 1
}

// Options say what surface to build and what to make of it. The zero value
// holds the defaults. Every interface sets them by the names that
// [ListOptions] gives, so each is parsed and checked in one place.
type Options struct {
	classic     bool
	degree      [2]int
	power       float64
	cellMeans   bool
	noOvershoot bool

	band         int
	srcNodata    *float64
	ignoreNodata bool

	factor     float64
	resolution [2]float64
	size       [2]int
	likePath   string
	like       *Grid
	bbox       *[4]float64
	dstCRS     string
	aligned    bool
	northUp    bool

	product           Product
	percent           bool
	azimuth, altitude *float64
	zFactor           float64

	format    string
	cellType  Type
	creation  []string
	dstNodata *float64
	overwrite bool

	threads int
	tile    [2]int // set only by tests, which show that it changes nothing
}

// SetGrid makes g the target grid, as the option "like" does with a file's grid.
func (o *Options) SetGrid(g Grid) { o.like = &g }

// Threads returns how many goroutines compute at once.
func (o Options) Threads() int {
	if o.threads > 0 {
		return o.threads
	}
	return runtime.GOMAXPROCS(0)
}

// Overwrite tells whether an existing output may be replaced.
func (o Options) Overwrite() bool { return o.overwrite }

// Product returns the quantity that a [Plan] will compute.
func (o Options) Product() Product {
	if o.product == "" {
		return Height
	}
	return o.product
}

func (o Options) degreeAndPower() (degree [2]int, power float64) {
	degree, power = [2]int{3, 3}, 2
	if o.classic {
		degree, power = [2]int{2, 2}, 4
	}
	if o.degree[0] != 0 {
		degree = o.degree
	}
	if o.power != 0 {
		power = o.power
	}
	return degree, power
}

func (o Options) sun() (azimuth, altitude float64) {
	azimuth, altitude = defaultAzimuth, defaultAltitude
	if o.azimuth != nil {
		azimuth = *o.azimuth
	}
	if o.altitude != nil {
		altitude = *o.altitude
	}
	return azimuth * math.Pi / 180, altitude * math.Pi / 180
}

// scales names the options given that each fix the target's cell size.
func (o Options) scales() []string {
	var given []string
	if o.factor != 0 {
		given = append(given, "--factor")
	}
	if o.resolution[0] != 0 {
		given = append(given, "--resolution")
	}
	if o.size != [2]int{} {
		given = append(given, "--size")
	}
	if o.like != nil || o.likePath != "" {
		given = append(given, "--like")
	}
	return given
}

// check refuses options that contradict each other, whatever the data.
func (o Options) check() error {
	scales := o.scales()
	switch {
	case len(scales) > 1:
		return Errorf(CodeUsage, "%s and %s both set the cell size; give only one", scales[0], scales[1])
	case (o.like != nil || o.likePath != "") && (o.bbox != nil || o.dstCRS != "" || o.aligned):
		return Errorf(CodeUsage, "--like sets the whole grid; leave out --bbox, --dst-crs and --target-aligned-pixels")
	case o.aligned && o.resolution[0] == 0 && o.factor == 0:
		return Errorf(CodeUsage, "--target-aligned-pixels needs a cell size to align to; add --resolution")
	case o.cellMeans && o.noOvershoot:
		return Errorf(CodeUsage, "--cells mean and --no-overshoot exclude each other: a summit cell can have its mean "+
			"only if the surface rises above it; choose one")
	}
	return nil
}

// checkTarget is check for a job that makes a raster.
func (o Options) checkTarget() error {
	if o.Product() == Height && len(o.scales()) == 0 && o.bbox == nil && o.dstCRS == "" {
		return Errorf(CodeUsage, "no target grid is given; add --factor, --resolution, --size or --like")
	}
	return o.check()
}
