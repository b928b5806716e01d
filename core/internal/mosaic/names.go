package mosaic

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/text"
)

// mostTiles bounds the memory of the tiles' headers, which take about 1 kB each.
const mostTiles = 1_000_000

// NamesSeveral tells whether the name of an input stands for several: it is a wildcard, or "@" and a list.
func NamesSeveral(name string) bool { return isList(name) || isWildcard(name) }

// isList leaves alone a file whose own name starts with "@".
func isList(name string) bool { return strings.HasPrefix(name, "@") && !exists(name) }

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// expand turns lists and wildcards into the names that they stand for, and counts the lists among the files.
func (m *Mosaic) expand(given []string) (names []string, err error) {
	for _, name := range given {
		if isList(name) {
			m.Files = append(m.Files, name[1:])
			names, err = m.appendListed(names, name[1:])
		} else {
			names, err = m.appendMatches(names, name)
		}
		if err != nil {
			return nil, err
		}
	}
	return names, nil
}

// appendMatches appends a plain name as it is, and for a wildcard the names that match it.
func (m *Mosaic) appendMatches(names []string, name string) ([]string, error) {
	matches := []string{name}
	if isWildcard(name) {
		matches = m.glob(name)
	}
	switch {
	case len(matches) == 0:
		return nil, job.Errorf(job.CodeIO, "no file matches %s; check the path", name)
	case len(names)+len(matches) > mostTiles:
		return nil, job.Errorf(job.CodeLimit, "there are more than %d inputs, which is the limit; "+
			"join them in groups, and then join the groups", mostTiles)
	}
	return append(names, matches...), m.Opener.Interrupted()
}

// appendListed takes a name or a wildcard from each line of a file.
func (m *Mosaic) appendListed(names []string, path string) ([]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, job.Errorf(job.CodeIO, "the list of inputs %s cannot be opened (%v); check the path",
			path, errors.Unwrap(err))
	}
	defer file.Close()
	warn := func(message string) { m.Messages.Warn("%s", message) }
	lines, err := text.NewLines(path, file, "", job.Monitor{Warning: warn})
	if err != nil {
		return nil, err
	}
	before := len(names)
	for {
		line, err := lines.Next()
		if name := unquoted(line.Text); name != "" && !strings.HasPrefix(name, "#") {
			var matchErr error
			names, matchErr = m.appendMatches(names, m.hereOrBeside(name, path))
			if matchErr != nil {
				return nil, matchErr
			}
		}
		switch {
		case err == io.EOF && len(names) == before:
			return nil, job.Errorf(job.CodeInput, "the list of inputs %s is empty; put a raster's path on each line",
				path)
		case err == io.EOF:
			return names, nil
		case err != nil:
			return nil, err
		}
	}
}

// unquoted drops the space and any quotes around a name, as Windows' "copy as path" adds them.
func unquoted(line string) string {
	name := strings.TrimSpace(line)
	if len(name) > 1 && (name[0] == '"' || name[0] == '\'') && name[len(name)-1] == name[0] {
		return name[1 : len(name)-1]
	}
	return name
}

// hereOrBeside seeks a listed name beside its list, if it finds nothing from the working folder.
func (m *Mosaic) hereOrBeside(name, list string) string {
	finds := func(name string) bool { return exists(name) || isWildcard(name) && len(m.glob(name)) > 0 }
	if filepath.IsAbs(name) || finds(name) {
		return name
	}
	if beside := filepath.Join(filepath.Dir(list), name); finds(beside) {
		return beside
	}
	return name
}
