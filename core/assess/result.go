package assess

import (
	"encoding/json"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/raster"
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

// A Volume is the earth between the reference and the other DEM, in cubic and square metres. Only the cells that
// differ by more than the threshold count.
type Volume struct {
	Cut       float64 `json:"cut"`  // where the other DEM is lower; never negative
	Fill      float64 `json:"fill"` // where it is higher
	Net       float64 `json:"net"`  // Fill less Cut
	CutArea   float64 `json:"cut_area"`
	FillArea  float64 `json:"fill_area"`
	Threshold float64 `json:"threshold"` // in the unit of the heights
}

// A Comparison is the result of [Compare].
type Comparison struct {
	Version   string `json:"version"`
	Reference Raster `json:"reference"`
	Other     string `json:"other"`
	Score
	Volume Volume `json:"volume"`
}

// A Result is the score of one method, after one round trip or against a finer survey.
type Result struct {
	Method string `json:"method"`
	Factor int    `json:"factor"`
	Border int    `json:"border"` // coarse cells left out along the frame
	Score
	// Slope is the mean absolute difference of the slopes, in degrees. It is measured only against a finer survey.
	Slope *float64 `json:"slope,omitempty"`
}

// Published describes the DEM that was assessed against a finer survey.
type Published struct {
	Name string `json:"name"`
	// Offset is how far the DEM lies above the survey, in the survey's unit. It is taken out of every figure.
	Offset float64 `json:"offset"`
}

// An Assessment is the result of [Assess].
type Assessment struct {
	Version   string `json:"version"`
	Reference Raster `json:"reference"`
	Coarsen   string `json:"coarsen"` // "mean" or "point" for round trips, and otherwise "none"
	// Best is the method with the least Vertical.Mean, in geometric mean over the factors.
	Best    string   `json:"best"`
	Results []Result `json:"results"`
	// Flags choose the best of demshep's own methods in "demshep resample".
	Flags string `json:"flags"`
	// Published is nil unless the reference is a finer survey of another DEM.
	Published *Published `json:"dem,omitempty"`
}

// JSON returns what the option "json" writes.
func (c *Comparison) JSON() []byte { return encode(c) }

// JSON returns what the option "json" writes.
func (a *Assessment) JSON() []byte { return encode(a) }

func encode(result any) []byte {
	text, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		panic(err) // Only a figure that is not finite could cause it, and heights are bounded.
	}
	return append(text, '\n')
}

func (j *job) describe() Raster {
	middle := j.cell(float64(j.grid.Height) / 2)
	return Raster{
		Name:       j.name(),
		Width:      j.grid.Width,
		Height:     j.grid.Height,
		CellMetres: [2]float64{middle.Width, middle.Height},
		CRS:        crs.Describe(j.grid.CRS).Name,
		Lowest:     j.low,
		Highest:    j.high,
	}
}

func (j *job) scoreOf(c *contender) (Score, error) {
	shift := c.horizontal.Shift()
	s := Score{
		Cells: c.vertical.Count(),
		Vertical: Vertical{
			Mean: c.vertical.Mean(),
			Std:  c.vertical.Std(),
			RMSE: c.vertical.RMSE(),
			Bias: c.vertical.Bias(),
			P95:  c.vertical.Quantile(0.95),
			Max:  c.vertical.Quantile(1),
			Unit: j.unit,
		},
		Horizontal: Horizontal{
			Interval: j.levels.Interval,
			Levels:   shift.Levels,
			Area:     shift.Area,
			Length:   shift.Length,
			Unit:     "m",
		},
	}
	if shift.Levels > 0 {
		s.Horizontal.Mean = new(shift.Area / shift.Length)
		s.Horizontal.Std = &shift.Std
	}
	if !raster.Finite(s.Vertical.RMSE + shift.Area + shift.Length) {
		return Score{}, core.Errorf(core.CodeInput, "the discrepancy between %s and %s is too large to compute; "+
			"check their scale, offset and cell size", j.name(), c.name)
	}
	return s, nil
}

func (j *job) volumeOf(c *contender) Volume {
	metres := metresIn(j.source.Info())
	return Volume{
		Cut:       metres * c.volume.Cut,
		Fill:      metres * c.volume.Fill,
		Net:       metres * (c.volume.Fill - c.volume.Cut),
		CutArea:   c.volume.CutArea,
		FillArea:  c.volume.FillArea,
		Threshold: c.volume.Threshold,
	}
}
