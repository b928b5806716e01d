package main

import (
	"math"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
)

// These are the JSON forms that demshep.h calls GRID, LAYOUT and DATASET.

// A wireNumber is a float that may travel as a string, since JSON has no NaN or infinity.
type wireNumber float64

func (n wireNumber) MarshalJSON() ([]byte, error) {
	text := strconv.FormatFloat(float64(n), 'g', -1, 64)
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		text = strconv.Quote(strings.ToLower(strings.TrimPrefix(text, "+")))
	}
	return []byte(text), nil
}

func (n *wireNumber) UnmarshalJSON(data []byte) (err error) {
	switch text := strings.ToLower(strings.Trim(string(data), `"`)); text {
	case "null":
	case "-nan": // as printf writes one with its sign set
		*n = wireNumber(math.NaN())
	default:
		*(*float64)(n), err = strconv.ParseFloat(text, 64)
	}
	return err
}

type wireGrid struct {
	Width        int           `json:"width"`
	Height       int           `json:"height"`
	GeoTransform [6]wireNumber `json:"geotransform"`
	CRS          string        `json:"crs"`
}

func wireGridOf(g core.Grid) wireGrid {
	w := wireGrid{Width: g.Width, Height: g.Height, CRS: g.CRS}
	for i, v := range g.GeoTransform {
		w.GeoTransform[i] = wireNumber(v)
	}
	return w
}

func (w wireGrid) grid() core.Grid {
	g := core.Grid{Width: w.Width, Height: w.Height, CRS: w.CRS}
	for i, v := range w.GeoTransform {
		g.GeoTransform[i] = float64(v)
	}
	return g
}

type wireLayout struct {
	wireGrid
	Type        string            `json:"type"`
	Nodata      wireNumber        `json:"nodata"`
	Unit        string            `json:"unit"`
	Description string            `json:"description"`
	Metadata    map[string]string `json:"metadata"`
	Epoch       float64           `json:"epoch,omitempty"`
	Undeclared  bool              `json:"undeclared,omitempty"`
}

func wireLayoutOf(l core.Layout) wireLayout {
	if l.Metadata == nil {
		l.Metadata = map[string]string{}
	}
	return wireLayout{
		wireGrid:    wireGridOf(l.Grid),
		Type:        l.Type.String(),
		Nodata:      wireNumber(l.Nodata),
		Unit:        l.Unit,
		Description: l.Description,
		Metadata:    l.Metadata,
		Epoch:       l.Epoch,
		Undeclared:  l.Undeclared,
	}
}

type wireDataset struct {
	wireGrid
	Driver        string
	Files         []wireText
	Metadata      map[string]string
	ControlPoints int `json:"control_points"`
	Epoch         wireNumber
	AxesSwapped   bool `json:"axes_swapped"`
	Overviews     []int
	Fault         string
	Virtual       wireText
	Subdatasets   []struct{ Name, Description wireText }
	Bands         []wireBand
}

func (w wireDataset) description() core.Description {
	d := core.Description{
		Grid:          w.grid(),
		Driver:        w.Driver,
		Files:         stringsOf(w.Files),
		Metadata:      w.Metadata,
		ControlPoints: w.ControlPoints,
		Epoch:         float64(w.Epoch),
		AxesSwapped:   w.AxesSwapped,
		Overviews:     w.Overviews,
		Virtual:       string(w.Virtual),
		Fault:         w.Fault,
	}
	for _, s := range w.Subdatasets {
		d.Subdatasets = append(d.Subdatasets, core.Subdataset{Name: string(s.Name), Description: string(s.Description)})
	}
	for _, band := range w.Bands {
		d.Bands = append(d.Bands, band.description())
	}
	return d
}

type wireBand struct {
	Type, Unit, Description, Colour string
	Nodata                          *wireNumber
	Masked                          bool
	Scale, Offset                   wireNumber
	BlockWidth                      int  `json:"block_width"`
	BlockHeight                     int  `json:"block_height"`
	HalfFloat                       bool `json:"half_float"`
}

func (w wireBand) description() core.BandDescription {
	return core.BandDescription{
		Band: core.Band{
			Type:        core.TypeNamed(w.Type),
			Nodata:      (*float64)(w.Nodata),
			Masked:      w.Masked,
			Scale:       float64(w.Scale),
			Offset:      float64(w.Offset),
			Unit:        w.Unit,
			Description: w.Description,
			BlockWidth:  w.BlockWidth,
			BlockHeight: w.BlockHeight,
		},
		Colour:    w.Colour,
		HalfFloat: w.HalfFloat || w.Type == "Float16",
	}
}
