package input

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/netcdf"
	"github.com/demshep/demshep/core/internal/raster"
)

// An inventory is what lies behind a dataset, through nested mosaics.
type inventory struct {
	files   []string
	indexes []string           // the tile indexes among them
	nested  map[string]virtual // the VRTs among them
}

// inspectFiles takes the inventory. It refuses a file that is cut short, in the formats where GDAL would read zeros.
// A mosaic may have many thousands of members, so it opens only those that can be such.
func inspectFiles(host raster.Host, name string, d raster.Description, messages *job.Messages) (inventory, error) {
	type opened struct {
		name string
		raster.Description
	}
	found, seen := inventory{nested: map[string]virtual{}}, map[string]bool{}
	for queue := []opened{{name, d}}; len(queue) > 0; queue = queue[1:] {
		name, d := queue[0].name, queue[0].Description
		if err := checkRawLength(d); err != nil {
			return inventory{}, err
		}
		if d.Driver == "GTI" {
			found.indexes = append(found.indexes, raster.FilesIn(name)...)
		}
		v, isVirtual := parseVirtual(d)
		if isVirtual {
			found.nested[name] = v
		}
		for _, file := range slices.Concat([]string{name}, d.Files, v.links(name)) {
			if seen[file] {
				continue
			}
			seen[file], found.files = true, append(found.files, file)
			extension := strings.ToLower(filepath.Ext(file))
			if extension == ".tif" || extension == ".tiff" {
				continue
			}
			if err := checkNetCDFLength(file); err != nil {
				return inventory{}, err
			}
			if d.Driver != "VRT" || file == name || extension == ".hdr" {
				continue
			}
			if extension == ".xyz" || extension == ".asc" && !plainNumbers(file) {
				warnOfGDALText(file, messages)
			}
			if extension == ".vrt" || strings.Contains(file, ".gti") || hasHeader(file) {
				if member, err := host.Open(file); err == nil {
					queue = append(queue, opened{file, member.Describe()})
					_ = member.Close() // it was only read
				}
			}
		}
	}
	return found, nil
}

// plainNumbers tells whether the start of an ASCII grid, after its header, holds nothing that GDAL would misread.
func plainNumbers(name string) bool {
	file, err := os.Open(name)
	if err != nil {
		return true
	}
	defer file.Close()
	const header, sample = 256, 1 << 16
	start, _ := io.ReadAll(io.LimitReader(file, sample))
	return len(bytes.Trim(start[min(header, len(start)):], "0123456789.,+-eE \t\r\n")) == 0
}

func hasHeader(file string) bool {
	return slices.ContainsFunc([]string{file, strings.TrimSuffix(file, filepath.Ext(file))}, func(stem string) bool {
		_, err := os.Stat(stem + ".hdr")
		return err == nil
	})
}

func checkLength(file string, expected int64) error {
	if info, err := os.Stat(file); err == nil && info.Size() < expected {
		return job.Errorf(job.CodeInput, "%s is cut short: it has %d bytes and its header promises %d; fetch or make it again", file, info.Size(), expected)
	}
	return nil
}

func checkNetCDFLength(name string) error {
	file, err := os.Open(name)
	if err != nil {
		return nil // GDAL will say so if it matters
	}
	defer file.Close()
	return checkLength(name, netcdf.Length(file))
}

var enviSetting = regexp.MustCompile(`(?im)^\s*(header offset|file compression)\s*=\s*(\d+)`)

// rawDrivers keep plain cells in their first file, after at least so many bytes.
var rawDrivers = map[string]int64{"ENVI": 0, "EHdr": 0, "PCRaster": 256}

func checkRawLength(d raster.Description) error {
	header, raw := rawDrivers[d.Driver]
	if !raw || len(d.Files) == 0 || len(d.Bands) == 0 {
		return nil
	}
	expected := header + int64(d.Width)*int64(d.Height)*int64(len(d.Bands)*d.Bands[0].Type.Size())
	if d.Driver == "EHdr" && d.Bands[0].Type == raster.Byte {
		expected /= 8 // a cell may be a single bit
	}
	for _, file := range d.Files {
		if !strings.EqualFold(filepath.Ext(file), ".hdr") {
			continue
		}
		text, _ := os.ReadFile(file) // one that is not on disk has no length to check
		for _, setting := range enviSetting.FindAllStringSubmatch(string(text), -1) {
			value, _ := strconv.ParseInt(setting[2], 10, 64)
			if strings.EqualFold(setting[1], "file compression") && value != 0 {
				return nil
			}
			expected += value
		}
	}
	return checkLength(d.Files[0], expected)
}
