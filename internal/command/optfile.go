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

// unquoter drops the quotes of a word, but for those that are escaped.
var unquoter = strings.NewReplacer(`\"`, `"`, `"`, "")

// mostOptionFiles ends the expansion of files that name each other.
const mostOptionFiles = 100

// withOptionFiles replaces each --optfile FILE by the words in that file.
func withOptionFiles(arguments []string) ([]string, error) {
	for range mostOptionFiles {
		at := slices.Index(arguments, "--optfile")
		if at < 0 {
			return arguments, nil
		}
		if at+1 == len(arguments) {
			return nil, errors.New("--optfile takes the name of a file")
		}
		words, err := readOptionFile(arguments[at+1])
		if err != nil {
			return nil, fmt.Errorf("--optfile cannot be read (%w); check its path", err)
		}
		arguments = slices.Concat(arguments[:at], words, arguments[at+2:])
	}
	return nil, errors.New("--optfile names files without end; check that none names itself")
}

// readOptionFile returns the words of a file, without the lines that start with "#".
func readOptionFile(name string) ([]string, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	// Windows' editors and shells write a byte order mark, and often UTF-16.
	data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, err
	}
	endsLine := func(r rune) bool { return r == '\n' || r == '\r' }
	var words []string
	for line := range strings.FieldsFuncSeq(string(data), endsLine) {
		if strings.HasPrefix(strings.TrimSpace(line), "#") {
			continue
		}
		for _, word := range optionWord.FindAllString(line, -1) {
			words = append(words, unquoter.Replace(word))
		}
	}
	return words, nil
}
