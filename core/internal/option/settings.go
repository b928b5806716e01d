package option

import (
	"cmp"
	"math"
	"runtime"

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

// A Converting says when heights go from the source's vertical CRS into the target's.
type Converting int

// The rules for converting, in the order of the option's choices.
const (
	// IfStated converts where both CRSs state their heights.
	IfStated Converting = iota
	// Always takes a CRS that states none to have heights above its ellipsoid.
	Always
	Never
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
	Crop, AllTouched        bool
}

// Settings say what surface to build and what to make of it. The zero value holds the defaults.
type Settings struct {
	Method      Method
	Degree      Pair[int]
	Power       float64
	Cells       Cells
	NoOvershoot bool
	Noise       float64 // the standard deviation of the heights' errors, or 0

	Fill  Fill
	Merge Merge

	Band         int
	SrcNodata    *float64
	IgnoreNodata bool
	MoreNodata   *float64
	SrcCRS       string
	MoreInputs   []string
	Opening      []string // GDAL's open options
	Overview     Overview
	Operation    string
	WritesNoFile bool // so the files behind an input need not all be known; it is no option

	ConvertHeights Converting

	Factor     float64
	Resolution Pair[Length]
	Size       Pair[Count]
	Window     Window
	LikePath   string
	Like       *raster.Grid
	BBox       *raster.Bounds
	DstCRS     string
	Aligned    bool
	NorthUp    bool
	Square     bool // --resolution square
	BBoxCRS    string
	Coarsening Coarsening
	LikeEpoch  float64
	Settled    *raster.Grid // see [Settings.Onto]

	Cutline Cutline

	product           Product
	Percent           bool
	azimuth, altitude *float64
	Shading           Shading
	Exaggeration      float64
	Aspect            AspectStyle
	ZFactor           float64

	Format      string
	CellType    raster.Type
	Creation    []string
	DstNodata   *float64
	NoDstNodata bool
	DstAlpha    bool
	Overwrite   bool
	KeepLayers  bool

	// ContourGap, unless nil, has level ground prepared for tracing contours; see flats.GapAt. It has no option.
	ContourGap func(height float64) float64

	record map[string]string // the values of the options that were set; see recording

	threads int
	Tile    Pair[int] // changes no result; set by tests, and by a job that cuts its own tiles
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
	degree, power := Pair[int]{X: 3, Y: 3}, 2.0
	if o.Method == Classic {
		degree, power = Pair[int]{X: 2, Y: 2}, 4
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

// Onto returns the settings with a target grid that an earlier plan chose. The options that chose it stay, since
// they also say what becomes of the heights and of their vertical CRS; only the work of finding an extent is dropped.
func (o Settings) Onto(grid raster.Grid) Settings {
	o.Settled = &grid
	o.BBoxCRS = ""
	o.Cutline.Crop = false
	return o
}
