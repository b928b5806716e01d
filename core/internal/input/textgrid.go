package input

import (
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
)

// head returns the start of a file. found is false if that cannot be read.
func head(name string) (text string, found bool) {
	file, err := os.Open(name)
	if err != nil {
		return "", false
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, 1<<20))
	return string(start), err == nil
}

// whyUnknown advises on a file that GDAL does not know, which may be a text grid that an editor has saved.
func whyUnknown(name string) string {
	text, found := head(name)
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		if strings.HasPrefix(text, mark) {
			return "it is text that starts with a byte-order mark; save it as plain ASCII"
		}
	}
	if found && text == "" {
		return "it is empty; fetch or make it again"
	}
	return "check that it is whole and in a format that GDAL reads"
}

// groupedNumber finds thousands set apart in a field of a table: "1,001.5" in quotes, or 1 001,5 between semicolons or tabs.
var groupedNumber = regexp.MustCompile(`"-?\d{1,3}[,.]\d{3}[\d,.]*"|[;\t]-?\d{1,3}[ '\x{a0}\x{202f}]\d{3}[\d,.]*`)

// checkXYZ refuses numbers that GDAL's XYZ reader would take for others.
func checkXYZ(name string) error {
	text, _ := head(name)
	if at := groupedNumber.FindStringIndex(text); at != nil {
		return job.Errorf(job.CodeInput, "line %d of %s has the number %s, which GDAL would misread; save the file without quotes and thousands separators",
			1+strings.Count(text[:at[0]], "\n"), name, strings.TrimLeft(text[at[0]:at[1]], ";\t"))
	}
	return nil
}
