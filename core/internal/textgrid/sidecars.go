package textgrid

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
)

// longestSidecar is in bytes. It leaves room for the histograms in a .aux.xml file.
const longestSidecar = 4 << 20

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
func (g *grid) readSidecars() {
	g.description.Files = []string{g.name}
	unpacked := g.name
	if ending := filepath.Ext(unpacked); strings.EqualFold(ending, ".gz") {
		unpacked = strings.TrimSuffix(unpacked, ending)
	}
	stem := strings.TrimSuffix(unpacked, filepath.Ext(unpacked))
	definition := g.readSidecar(stem+".prj", stem+".PRJ", unpacked+".prj")
	if part := heightUnit.FindStringSubmatch(definition); part != nil {
		g.band.Unit = cmp.Or(crs.UnitName(crs.MetresIn(part[1])), g.band.Unit)
	}
	definition = cmp.Or(definition, g.readAuxiliary())
	if definition == "" {
		return
	}
	system, err := g.reader.parseCRS(definition)
	if err != nil {
		g.reader.Messages.Warn("the .prj file of %s cannot be read (%v), so the grid has no CRS; mend it, or give "+
			"--src-crs", g.name, err)
	}
	g.description.CRS = system
}

// readSidecar returns the text of the first of some files that exists, as UTF-8 with plain line ends.
func (g *grid) readSidecar(names ...string) string {
	for _, name := range names {
		var content strings.Builder
		err := withFile(name, func(file io.Reader, _ int64) error {
			lines, err := text.NewLines(name, file, "", job.Monitor{})
			for err == nil && content.Len() < longestSidecar {
				var line text.Line
				line, err = lines.Next()
				content.WriteString(line.Text + "\n")
			}
			if err != nil && err != io.EOF {
				g.reader.Messages.Warn("%s is not text to its end, so what it says of %s may be lost; mend it",
					name, g.name)
			}
			return nil
		})
		if err == nil {
			g.description.Files = append(g.description.Files, name)
			if strings.TrimSpace(content.String()) == "" {
				g.reader.Messages.Warn("%s is empty, so it says nothing of %s; fetch or make it again", name, g.name)
			}
			return strings.TrimSpace(content.String())
		}
	}
	return ""
}

// readAuxiliary applies the .aux.xml file, if there is one, and returns the CRS in it.
func (g *grid) readAuxiliary() (definition string) {
	content := g.readSidecar(g.name + ".aux.xml")
	if content == "" {
		return ""
	}
	decoder := xml.NewDecoder(strings.NewReader(content))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	var aux auxiliary
	if err := decoder.Decode(&aux); err != nil {
		g.reader.Messages.Warn("%s.aux.xml cannot be read (%v), so any scale, unit or nodata in it is ignored; "+
			"mend or remove it", g.name, err)
		return ""
	}
	g.band.Description = aux.Band.Description
	g.band.Unit = cmp.Or(aux.Band.UnitType, g.band.Unit)
	g.band.Offset = aux.Band.Offset
	g.band.Scale = cmp.Or(aux.Band.Scale, g.band.Scale)
	g.band.Nodata = cmp.Or(g.band.Nodata, aux.Band.NoDataValue)
	g.description.Metadata = map[string]string{}
	for _, item := range aux.Items {
		g.description.Metadata[item.Key] = item.Value
	}
	return aux.SRS
}

var (
	// arcInfoForm finds a .prj file of keywords, such as "Projection UTM".
	arcInfoForm = regexp.MustCompile(`(?im)^\s*projection\s+\w`)
	heightUnit  = regexp.MustCompile(`(?im)^\s*zunits\s+(\w+)`)
	// notADefinition is a path or an address, which GDAL would open in search of a CRS.
	notADefinition = regexp.MustCompile(`(?i)^(esri::)?(https?:|ftp:|[/\\.])`)
)

// parseCRS asks the host once for each text, since the tiles of a mosaic share theirs.
func (r *Reader) parseCRS(definition string) (system string, err error) {
	if known, found := r.systems.Load(definition); found {
		return known.(string), nil
	}
	switch {
	case notADefinition.MatchString(definition):
		err = errors.New("it holds a path or an address, not a CRS")
	case arcInfoForm.MatchString(definition):
		system, err = r.parseArcInfo(definition)
	default:
		system, err = r.Host.ParseCRS(definition)
	}
	if err == nil {
		r.systems.Store(definition, system)
	}
	return system, err
}

// parseArcInfo shows GDAL a plain copy of the text beside a grid of one cell. GDAL reads this form in no other way.
func (r *Reader) parseArcInfo(definition string) (string, error) {
	const oneCell = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n"
	var plain strings.Builder
	for line := range strings.Lines(definition[arcInfoForm.FindStringIndex(definition)[0]:]) {
		if words := strings.Fields(line); len(words) > 0 {
			plain.WriteString(strings.Join(words, " ") + "\n")
		}
	}
	folder, err := os.MkdirTemp("", "demshep-prj-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(folder)
	stem := filepath.Join(folder, "grid")
	if err := os.WriteFile(stem+".prj", []byte(plain.String()), 0o600); err != nil {
		return "", err
	}
	if err := os.WriteFile(stem+".asc", []byte(oneCell), 0o600); err != nil {
		return "", err
	}
	dataset, err := r.Host.Open(stem + ".asc")
	if err != nil {
		return "", err
	}
	defer dataset.Close()
	system := dataset.Describe().CRS
	if crs.Describe(system).Datum == "" {
		return "", errors.New("GDAL does not know its projection")
	}
	return system, nil
}
