package option

import (
	"cmp"
	"math"
	"runtime"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Method is a way to build the surface.
type Method int

// The methods, in the order of the option's choices.
const (
	Smooth Method = iota
	Classic
	Adaptive
)

// Cells says what a cell's value stands for.
type Cells int

// The kinds of cells. Only the adaptive method tells Auto from Points.
const (
	Auto Cells = iota
	Points
	Means
)

// A Pair has a value for each axis.
type Pair[T any] struct{ X, Y T }

// An Overview says which of a file's overviews to read.
type Overview struct {
	// Automatic takes the coarsest that is no coarser than the target, less Level.
	Automatic bool
	// Level counts from 1, and 0 is the raster itself.
	Level int
}

// A Cutline names the polygons outside which a raster is void.
type Cutline struct {
	Name, Layer, Where, CRS string
	Crop                    bool
}

// Settings say what surface to build and what to make of it. The zero value holds the defaults.
type Settings struct {
	Method      Method
	Degree      Pair[int]
	Power       float64
	Cells       Cells
	NoOvershoot bool

	Band         int
	SrcNodata    *float64
	IgnoreNodata bool
	MoreNodata   *float64
	SrcCRS       string
	MoreInputs   []string
	Opening      []string // GDAL's open options
	Overview     Overview
	Operation    string

	Factor     float64
	Resolution Pair[float64]
	Size       Pair[int]
	LikePath   string
	Like       *raster.Grid
	BBox       *raster.Bounds
	DstCRS     string
	Aligned    bool
	NorthUp    bool
	Square     bool // --resolution square
	BBoxCRS    string
	LikeEpoch  float64

	Cutline Cutline

	product           Product
	Percent           bool
	azimuth, altitude *float64
	ZFactor           float64

	Format      string
	CellType    raster.Type
	Creation    []string
	DstNodata   *float64
	NoDstNodata bool
	Overwrite   bool

	threads int
	Tile    Pair[int] // set only by tests, which show that it changes nothing
}

// A Sealed hides settings from those outside core. It is what core.Options is made of.
type Sealed struct{ settings Settings }

// Open returns the settings inside.
func Open(s *Sealed) *Settings { return &s.settings }

// Threads returns how many goroutines compute at once.
func (o Settings) Threads() int {
	if o.threads > 0 {
		return o.threads
	}
	return runtime.GOMAXPROCS(0)
}

// Product returns the quantity that a raster will hold.
func (o Settings) Product() Product { return cmp.Or(o.product, Height) }

// DegreeAndPower returns those that were given, or else the method's.
func (o Settings) DegreeAndPower() (Pair[int], float64) {
	degree, power := Pair[int]{3, 3}, 2.0
	if o.Method == Classic {
		degree, power = Pair[int]{2, 2}, 4
	}
	return cmp.Or(o.Degree, degree), cmp.Or(o.Power, power)
}

// Sun returns where a hillshade's light comes from, in radians.
func (o Settings) Sun() (azimuth, altitude float64) {
	azimuth, altitude = defaultAzimuth, defaultAltitude
	if o.azimuth != nil {
		azimuth = *o.azimuth
	}
	if o.altitude != nil {
		altitude = *o.altitude
	}
	return azimuth * math.Pi / 180, altitude * math.Pi / 180
}

// Onto returns the settings with a settled grid in place of all that would choose one.
func (o Settings) Onto(grid raster.Grid, epoch float64) Settings {
	o.Like, o.LikeEpoch, o.LikePath = &grid, epoch, ""
	o.Factor, o.Resolution, o.Size, o.Square = 0, Pair[float64]{}, Pair[int]{}, false
	o.BBox, o.BBoxCRS, o.DstCRS, o.Aligned, o.Cutline.Crop = nil, "", "", false, false
	return o
}

// scales names the options given that each fix the target's cell size.
func (o Settings) scales() []string {
	var given []string
	if o.Factor != 0 {
		given = append(given, "--factor")
	}
	if o.Resolution.X != 0 || o.Square {
		given = append(given, "--resolution")
	}
	if o.Size != (Pair[int]{}) {
		given = append(given, "--size")
	}
	if o.Like != nil || o.LikePath != "" {
		given = append(given, "--like")
	}
	return given
}

// Check refuses options that contradict each other, whatever the data.
func (o Settings) Check() error {
	scales := o.scales()
	switch {
	case len(scales) > 1:
		return job.Errorf(job.CodeUsage, "%s and %s both set the cell size; give only one", scales[0], scales[1])
	case (o.Like != nil || o.LikePath != "") && (o.BBox != nil || o.DstCRS != "" || o.Aligned):
		return job.Errorf(job.CodeUsage, "--like sets the whole grid; leave out --bbox, --dst-crs and --target-aligned-pixels")
	case o.Cutline.Name == "" && o.Cutline != Cutline{}:
		return job.Errorf(job.CodeUsage, "--crop-to-cutline, --cutline-layer, --cutline-where and --cutline-crs need a --cutline; give one")
	case o.Cutline.Crop && (o.BBox != nil || o.Like != nil || o.LikePath != ""):
		return job.Errorf(job.CodeUsage, "--crop-to-cutline sets the extent; leave out --bbox and --like")
	case o.BBoxCRS != "" && o.BBox == nil:
		return job.Errorf(job.CodeUsage, "--bbox-crs names the CRS of --bbox; give that too")
	case o.Aligned && !o.Square && o.Resolution.X == 0 && o.Factor == 0:
		return job.Errorf(job.CodeUsage, "--target-aligned-pixels needs a cell size to align to; add --resolution")
	case o.Method == Adaptive && (o.Degree != Pair[int]{} || o.Power != 0):
		return job.Errorf(job.CodeUsage, "--degree and --power do not apply to --method adaptive, which was trained for one operator; leave them out, or choose another method")
	case o.Cells == Means && o.NoOvershoot:
		return job.Errorf(job.CodeUsage, "--cells mean and --no-overshoot exclude each other: a summit cell can have its mean "+
			"only if the surface rises above it; choose one")
	}
	return nil
}

// CheckTarget is Check for a job that makes a raster.
func (o Settings) CheckTarget() error {
	changesMore := o.Cutline.Name != "" || o.SrcCRS != "" || len(o.MoreInputs) > 0
	if o.Product() == Height && len(o.scales()) == 0 && o.BBox == nil && o.DstCRS == "" && !changesMore {
		return job.Errorf(job.CodeUsage, "no target grid is given; add --factor, --resolution, --size or --like")
	}
	return o.Check()
}
