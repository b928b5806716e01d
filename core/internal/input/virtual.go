package input

import (
	"encoding/xml"
	"math"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A virtual is what counts of a VRT's XML.
type virtual struct {
	Width  float64 `xml:"rasterXSize,attr"`
	Height float64 `xml:"rasterYSize,attr"`
	Class  string  `xml:"subClass,attr"`
	Warped link    `xml:"GDALWarpOptions>SourceDataset"`
	Bands  []struct {
		Class   string   `xml:"subClass,attr"`
		Members []member `xml:",any"`
	} `xml:"VRTRasterBand"`
}

// A member is a source of a band, or else another element, which has no File.
type member struct {
	File link `xml:"SourceFilename"`
	From *box `xml:"SrcRect"`
	To   *box `xml:"DstRect"`
}

type link struct {
	Name     string `xml:",chardata"`
	Relative int    `xml:"relativeToVRT,attr"`
}

type box struct {
	X      float64 `xml:"xOff,attr"`
	Y      float64 `xml:"yOff,attr"`
	Width  float64 `xml:"xSize,attr"`
	Height float64 `xml:"ySize,attr"`
}

func parseVirtual(d raster.Description) (v virtual, found bool) {
	found = d.Virtual != "" && xml.Unmarshal([]byte(d.Virtual), &v) == nil
	return v, found
}

// paths returns the files that a link may mean. A subdataset's name has its file somewhere inside.
func (l link) paths(vrt string) (paths []string) {
	for _, path := range raster.FilesIn(l.Name) {
		if l.Relative != 0 && !filepath.IsAbs(path) {
			path = strings.TrimSuffix(vrt, filepath.Base(vrt)) + path
		}
		paths = append(paths, path)
	}
	return paths
}

// links lists what a VRT reads. GDAL's own list leaves out subdatasets.
func (v virtual) links(vrt string) []string {
	paths := v.Warped.paths(vrt)
	for _, band := range v.Bands {
		for _, m := range band.Members {
			paths = append(paths, m.File.paths(vrt)...)
		}
	}
	return paths
}

// coverage returns the parts of a VRT that its members cover, since GDAL reads the rest as 0. It is nil where all is covered.
func coverage(vrts map[string]virtual, name string, d raster.Description, band int, o option.Settings, messages *job.Messages) (covered []raster.Rect) {
	v, found := vrts[name]
	if !found {
		return nil
	}
	if v.Class == "VRTWarpedDataset" && !o.IgnoreNodata {
		messages.Warn("%s is a warped VRT, whose heights GDAL has resampled already, by nearest neighbour unless it says otherwise, and whose "+
			"uncovered cells are 0 unless it has nodata; give its source as the input, with --dst-crs", name)
	}
	boxes, known := v.boxes(vrts, name, band, 0, messages)
	if !known {
		return nil
	}
	covered = []raster.Rect{}
	across, down := float64(d.Width)/v.Width, float64(d.Height)/v.Height // a host may show an overview
	for _, b := range boxes {
		edge := func(at float64) int { return int(math.Round(at)) }
		r := raster.Between(edge(b.X*across), edge(b.Y*down), edge((b.X+b.Width)*across), edge((b.Y+b.Height)*down))
		if r.Intersect(raster.Whole(d.Grid)) == raster.Whole(d.Grid) {
			return nil
		}
		covered = append(covered, r)
	}
	return covered
}

// boxes returns where a band has members, through nested VRTs, and warns of those that it resamples.
func (v virtual) boxes(vrts map[string]virtual, name string, band, depth int, messages *job.Messages) (boxes []box, known bool) {
	const deepest, slack = 8, 1e-3
	if v.Class != "" || band > len(v.Bands) || depth > deepest {
		return nil, false
	}
	for _, m := range v.Bands[band-1].Members {
		if m.File.Name == "" {
			continue
		}
		if m.From == nil || m.To == nil {
			return nil, false
		}
		from, to := *m.From, *m.To
		shift := math.Abs(math.Remainder(to.X-from.X, 1)) + math.Abs(math.Remainder(to.Y-from.Y, 1))
		if shift > 0.05 || math.Abs(to.Width/from.Width-1)+math.Abs(to.Height/from.Height-1) > slack {
			messages.Warn("%s resamples %s, whose cell size or alignment differs from its own, by nearest neighbour unless it says otherwise, "+
				"which leaves stripes; give the tiles themselves as inputs", name, m.File.Name)
		}
		inner, nested := m.nestedBoxes(vrts, name, depth, messages)
		if !nested {
			inner = []box{from}
		}
		for _, b := range inner {
			left, top := max(b.X, from.X), max(b.Y, from.Y)
			right, bottom := min(b.X+b.Width, from.X+from.Width), min(b.Y+b.Height, from.Y+from.Height)
			across, down := to.Width/from.Width, to.Height/from.Height
			boxes = append(boxes, box{to.X + (left-from.X)*across, to.Y + (top-from.Y)*down, (right - left) * across, (bottom - top) * down})
		}
	}
	return boxes, len(boxes) > 0
}

func (m member) nestedBoxes(vrts map[string]virtual, vrt string, depth int, messages *job.Messages) ([]box, bool) {
	for _, name := range m.File.paths(vrt) {
		if v, found := vrts[name]; found {
			return v.boxes(vrts, name, 1, depth+1, messages)
		}
	}
	return nil, false
}

func maskUncovered(mask raster.Block, covered []raster.Rect) {
	const seen = 2
	for i, valid := range mask.Data {
		mask.Data[i] = min(valid, 1)
	}
	w := raster.Rect(mask.Window)
	for _, r := range covered {
		part := r.Intersect(w)
		for y := part.Y; y < part.Bottom() && part.Width > 0; y++ {
			row := mask.Data[w.Index(part.X, y):][:part.Width]
			for i := range row {
				row[i] |= seen
			}
		}
	}
	for i, flags := range mask.Data {
		mask.Data[i] = flags & (flags / seen)
	}
}
