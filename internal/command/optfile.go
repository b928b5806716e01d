package command

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// optionWord is a word in a file of options. As in GDAL, double quotes keep spaces in it.
var optionWord = regexp.MustCompile(`(?:"(?:\\"|[^"])*"|[^\s"])+`)

// withOptionFiles replaces each --optfile FILE by the words in that file.
func withOptionFiles(arguments []string) ([]string, error) {
	const most = 100 // files may name each other
	for range most {
		at := slices.Index(arguments, "--optfile")
		if at < 0 {
			return arguments, nil
		}
		if at+1 == len(arguments) {
			return nil, errors.New("--optfile takes the name of a file")
		}
		data, err := os.ReadFile(arguments[at+1])
		if err == nil {
			data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
		}
		if err != nil {
			return nil, fmt.Errorf("--optfile cannot be read (%w); check its path", err)
		}
		var words []string
		for line := range strings.FieldsFuncSeq(string(data), func(r rune) bool { return r == '\n' || r == '\r' }) {
			if strings.HasPrefix(strings.TrimSpace(line), "#") {
				continue
			}
			for _, word := range optionWord.FindAllString(line, -1) {
				words = append(words, strings.NewReplacer(`\"`, `"`, `"`, "").Replace(word))
			}
		}
		arguments = slices.Concat(arguments[:at], words, arguments[at+2:])
	}
	return nil, errors.New("--optfile names files without end; check that none names itself")
}
