package cutline

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
)

// longestWKTFile is in bytes. It holds about as many vertices as a cutline may have.
const longestWKTFile = 1 << 30

// wktInFile returns the text of a file that holds WKT, for which GDAL has no driver. For any other name it returns
// nothing, and GDAL says what is wrong with it.
func wktInFile(name string) (wkt string, found bool) {
	if !slices.Contains([]string{".wkt", ".ewkt", ".txt"}, strings.ToLower(filepath.Ext(name))) {
		return "", false
	}
	file, err := os.Open(name)
	if err != nil {
		return "", false
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || info.Size() > longestWKTFile {
		return "", false
	}
	lines, err := text.NewLines(name, file, "", job.Monitor{})
	if err != nil {
		return "", false
	}
	lines.Wrap = true
	var content strings.Builder
	for content.Len() <= longestWKTFile {
		line, err := lines.Next()
		if err != nil {
			return content.String(), err == io.EOF && geometry.IsWKT(content.String())
		}
		content.WriteString(line.Text + "\n")
	}
	return "", false
}
