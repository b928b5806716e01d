package assess

import (
	"encoding/json"
	"math"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
)

// A Raster describes the reference.
type Raster struct {
	Name       string     `json:"name"`
	Width      int        `json:"width"`
	Height     int        `json:"height"`
	CellMetres [2]float64 `json:"cell_metres"` // along a row and a column, in the middle of the raster
	CRS        string     `json:"crs"`         // its name, or empty
	Lowest     float64    `json:"lowest"`
	Highest    float64    `json:"highest"`
}

// Vertical sums up the differences from the reference, in the unit of its heights.
type Vertical struct {
	Mean float64 `json:"mean"` // of the absolute difference
	Std  float64 `json:"std"`  // of the absolute difference
	RMSE float64 `json:"rmse"`
	Bias float64 `json:"bias"` // positive where the reference is lower
	P95  float64 `json:"p95"`
	Max  float64 `json:"max"`
	Unit string  `json:"unit"`
}

// Horizontal is the paper's H_d: the area between homologous contours over
// their mean length. Mean and Std are nil if no level has a contour in both DEMs.
type Horizontal struct {
	Mean     *float64 `json:"mean"`
	Std      *float64 `json:"std"`      // over the levels
	Interval float64  `json:"interval"` // in the unit of the heights
	Levels   int      `json:"levels"`
	Area     float64  `json:"area"`
	Length   float64  `json:"length"`
	Unit     string   `json:"unit"` // always "m"
}

// A Score is how far a DEM lies from the reference.
type Score struct {
	Cells      int        `json:"cells"`
	Vertical   Vertical   `json:"vertical"`
	Horizontal Horizontal `json:"horizontal"`
}

// A Comparison is the result of [Compare].
type Comparison struct {
	Version   string `json:"version"`
	Reference Raster `json:"reference"`
	Other     string `json:"other"`
	Score
}

// A Result is the score of one method after one round trip.
type Result struct {
	Method string `json:"method"`
	Factor int    `json:"factor"`
	Border int    `json:"border"` // coarse cells left out along the frame
	Score
}

// An Assessment is the result of [Assess].
type Assessment struct {
	Version   string `json:"version"`
	Reference Raster `json:"reference"`
	Coarsen   string `json:"coarsen"`
	// Best is the method with the least Vertical.Mean, in geometric mean over the factors.
	Best    string   `json:"best"`
	Results []Result `json:"results"`
	// Flags choose the best of demshep's own methods in "demshep resample".
	Flags string `json:"flags"`
}

// JSON returns what the option "json" writes.
func (c *Comparison) JSON() []byte { return encode(c) }

// JSON returns what the option "json" writes.
func (a *Assessment) JSON() []byte { return encode(a) }

func encode(result any) []byte {
	text, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		panic(err) // only a figure that is not finite could cause it, and heights are bounded
	}
	return append(text, '\n')
}

func (j *job) describe() Raster {
	c := j.cell(float64(j.grid.Height) / 2)
	return Raster{j.name(), j.grid.Width, j.grid.Height, [2]float64{c.Width, c.Height}, crs.Describe(j.grid.CRS).Name, j.low, j.high}
}

func (j *job) scoreOf(c *contender) (Score, error) {
	v, shift := &c.vertical, c.horizontal.Shift()
	s := Score{
		Cells:      v.Count(),
		Vertical:   Vertical{v.Mean(), v.Std(), v.RMSE(), v.Bias(), v.Quantile(0.95), v.Quantile(1), j.unit},
		Horizontal: Horizontal{Interval: j.levels.Interval, Levels: shift.Levels, Area: shift.Area, Length: shift.Length, Unit: "m"},
	}
	if shift.Levels > 0 {
		s.Horizontal.Mean, s.Horizontal.Std = new(shift.Area/shift.Length), &shift.Std
	}
	if sum := s.Vertical.RMSE + shift.Area + shift.Length; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return Score{}, core.Errorf(core.CodeInput, "the discrepancy between %s and %s is too large to compute; check their scale, offset and cell size", j.name(), c.name)
	}
	return s, nil
}
