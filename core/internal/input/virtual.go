package input

import (
	"encoding/xml"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// A virtual is what counts of a VRT's XML.
type virtual struct {
	name   string
	Width  float64       `xml:"rasterXSize,attr"`
	Height float64       `xml:"rasterYSize,attr"`
	Class  string        `xml:"subClass,attr"` // empty for a plain mosaic
	Warped link          `xml:"GDALWarpOptions>SourceDataset"`
	Mask   *struct{}     `xml:"MaskBand"`
	Bands  []virtualBand `xml:"VRTRasterBand"`
}

type virtualBand struct {
	Nodata  string    `xml:"NoDataValue"`
	Colour  string    `xml:"ColorInterp"`
	Mask    *struct{} `xml:"MaskBand"`
	Members []member  `xml:",any"`
}

// A member is a source of a band, or else another element, which has no File.
type member struct {
	File    link   `xml:"SourceFilename"`
	Band    string `xml:"SourceBand"` // a number, or "mask,1"
	From    *box   `xml:"SrcRect"`
	To      *box   `xml:"DstRect"`
	Nodata  string `xml:"NODATA"`
	UseMask string `xml:"UseMaskBand"`
}

type link struct {
	Name     string `xml:",chardata"`
	Relative int    `xml:"relativeToVRT,attr"`
}

// A box is a rectangle of cells that may start and end inside a cell.
type box struct {
	X      float64 `xml:"xOff,attr"`
	Y      float64 `xml:"yOff,attr"`
	Width  float64 `xml:"xSize,attr"`
	Height float64 `xml:"ySize,attr"`
}

// parseVirtual returns nil unless content is a VRT's.
func parseVirtual(name, content string) *virtual {
	vrt := &virtual{name: name}
	if content == "" || xml.Unmarshal([]byte(content), vrt) != nil {
		return nil
	}
	return vrt
}

// paths returns the files that a link may mean. A subdataset's name has its file somewhere inside.
func (v *virtual) paths(l link) (paths []string) {
	folder := strings.TrimSuffix(v.name, filepath.Base(v.name))
	for _, path := range raster.FilesIn(l.Name) {
		if l.Relative != 0 && !filepath.IsAbs(path) {
			path = folder + path
		}
		paths = append(paths, path)
	}
	return paths
}

// links lists what a VRT reads. GDAL's own list leaves out subdatasets.
func (v *virtual) links() []string {
	paths := v.paths(v.Warped)
	for _, band := range v.Bands {
		for _, m := range band.Members {
			paths = append(paths, v.paths(m.File)...)
		}
	}
	return paths
}

// marksVoids tells whether a band has any way to say that a cell is void.
func (v *virtual) marksVoids(band virtualBand) bool {
	hasAlpha := v.Bands[len(v.Bands)-1].Colour == "Alpha"
	return band.Nodata != "" || band.Mask != nil || v.Mask != nil || hasAlpha
}

// band returns the band that a member reads, or 0 if it reads a mask.
func (m member) band() int {
	if m.Band == "" {
		return 1
	}
	band, _ := strconv.Atoi(strings.TrimSpace(m.Band))
	return max(band, 0)
}

// resampled tells a member whose cells do not coincide with the VRT's. It must have both of its boxes.
func (m member) resampled() bool {
	// VRTs round their boxes, and tiles their corners.
	const mostShift, mostStretch = 0.05, 1e-3
	shift := math.Abs(math.Remainder(m.To.X-m.From.X, 1)) + math.Abs(math.Remainder(m.To.Y-m.From.Y, 1))
	stretch := math.Abs(m.To.Width/m.From.Width-1) + math.Abs(m.To.Height/m.From.Height-1)
	return shift > mostShift || stretch > mostStretch
}

// place returns where a part of a member's file lies in the VRT. The member must have both of its boxes.
func (m member) place(part box) box {
	from, to := *m.From, *m.To
	left := max(part.X, from.X)
	top := max(part.Y, from.Y)
	right := min(part.X+part.Width, from.X+from.Width)
	bottom := min(part.Y+part.Height, from.Y+from.Height)
	across := to.Width / from.Width
	down := to.Height / from.Height
	return box{
		X:      to.X + (left-from.X)*across,
		Y:      to.Y + (top-from.Y)*down,
		Width:  max(right-left, 0) * across,
		Height: max(bottom-top, 0) * down,
	}
}
