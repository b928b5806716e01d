package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/demshep/demshep/core/internal/crs"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// bestCompression is the most that heights are believed to shrink when the disk is checked.
const bestCompression = 50

// checkDisk refuses a raster that cannot fit on its disk.
func (f *RasterFile) checkDisk() error {
	layout := f.Layout
	needed := float64(layout.Width) * float64(layout.Height) * float64(layout.Type.Size())
	if f.Settings.DstAlpha {
		needed *= 2
	}
	if f.Format.Name == "GTiff" && f.given().shrinks() {
		needed /= bestCompression
	}
	free, known := freeSpace(f.staging.folder)
	if !known || needed <= free {
		return nil
	}
	dx, dy := raster.AffineOf(layout.Grid).CellSize()
	return job.Errorf(job.CodeLimit, "%s would have %d x %d cells of %.6g x %.6g (the unit is the %s) and take at "+
		"least %s, but its disk has %s free; choose larger cells, a smaller --bbox or another disk",
		f.staging.name, layout.Width, layout.Height, dx, dy, crs.Describe(layout.CRS).MapUnit(),
		sizeInWords(needed), sizeInWords(free))
}

func sizeInWords(bytes float64) string {
	const roundsToThousand = 999.5
	units := []string{"bytes", "kB", "MB", "GB", "TB"}
	for bytes >= roundsToThousand && len(units) > 1 {
		bytes /= 1000
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}

// checkRoom fails if a file in a folder could not have been any longer. That is the trace that a full disk, a quota
// or a limit on the size of files leaves, also where a driver said nothing. proven is a file that needs no check.
func checkRoom(folder, proven string) error {
	return filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || path == proven {
			return err
		}
		return tryToGrow(path)
	})
}

// tryToGrow adds a block of the file system to a file, and takes it off again.
func tryToGrow(path string) error {
	const blockBytes = 4096
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return withoutPath(err)
	}
	info, err := file.Stat()
	if err == nil {
		_, err = file.WriteAt(make([]byte, blockBytes), info.Size())
	}
	if err == nil {
		err = file.Truncate(info.Size())
	}
	return errors.Join(withoutPath(err), withoutPath(file.Close()))
}
