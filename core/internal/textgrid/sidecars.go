package textgrid

import (
	"cmp"
	"encoding/xml"
	"io"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/text"
)

// auxiliary is what counts of a .aux.xml file.
type auxiliary struct {
	SRS   string
	Items []struct {
		Key   string `xml:"key,attr"`
		Value string `xml:",chardata"`
	} `xml:"Metadata>MDI"`
	Band struct {
		Description, UnitType string
		Scale, Offset         float64
		NoDataValue           *float64
	} `xml:"PAMRasterBand"`
}

// readSidecars takes the CRS from a .prj file, and what GDAL keeps in a .aux.xml file.
func (g *grid) readSidecars(projector raster.Projector) {
	d := &g.description
	d.Files = []string{g.name}
	sidecar := func(name string) (content string) {
		err := withFile(name, func(file io.Reader) error {
			lines, err := text.NewLines(name, io.LimitReader(file, 1<<20), "", job.Monitor{})
			for line := (text.Line{}); err == nil; line, err = lines.Next() {
				content += line.Text + "\n"
			}
			return nil
		})
		if err == nil {
			d.Files = append(d.Files, name)
		}
		return strings.TrimSpace(content)
	}

	stem := strings.TrimSuffix(g.name, ".gz")
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	definition := sidecar(stem + ".prj")
	if definition == "" {
		definition = sidecar(stem + ".PRJ")
	}
	if strings.HasPrefix(strings.ToLower(definition), "projection") { // ArcInfo's form, which GDAL reads only from its file
		definition = "ESRI::" + d.Files[len(d.Files)-1]
	}
	var aux auxiliary
	if xml.Unmarshal([]byte(sidecar(g.name+".aux.xml")), &aux) == nil {
		band := &d.Bands[0]
		band.Description, band.Unit, band.Offset = aux.Band.Description, aux.Band.UnitType, aux.Band.Offset
		band.Scale, band.Nodata = cmp.Or(aux.Band.Scale, band.Scale), cmp.Or(band.Nodata, aux.Band.NoDataValue)
		d.Metadata = map[string]string{}
		for _, item := range aux.Items {
			d.Metadata[item.Key] = item.Value
		}
	}
	definition = cmp.Or(definition, aux.SRS)
	if definition == "" {
		return
	}
	system, err := projector.ParseCRS(definition)
	if err != nil {
		g.messages.Warn("the .prj file of %s cannot be read (%v), so the grid has no CRS; mend it, or give --src-crs", g.name, err)
	}
	d.CRS = system
}
