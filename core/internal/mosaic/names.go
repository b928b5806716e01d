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

// expand turns lists and wildcards into the names that they stand for. A file that has such a name itself is taken as it is.
func expand(given []string, messages *job.Messages) (names, lists []string, err error) {
	for _, name := range given {
		var found []string
		_, statErr := os.Stat(name)
		switch {
		case statErr == nil:
			found = []string{name}
		case strings.HasPrefix(name, "@"):
			found, err = readList(name[1:], messages)
			lists = append(lists, name[1:])
		default:
			found, err = glob(name)
		}
		if err != nil {
			return nil, nil, err
		}
		names = append(names, found...)
	}
	return names, lists, nil
}

func glob(name string) ([]string, error) {
	if !strings.ContainsAny(name, "*?[") || strings.HasPrefix(name, "/vsi") || strings.LastIndex(name, ":") > 1 || strings.HasPrefix(name, "<") {
		return []string{name}, nil
	}
	found, _ := filepath.Glob(name) // a malformed pattern matches nothing
	if len(found) == 0 {
		return nil, job.Errorf(job.CodeIO, "no file matches %s; check the path", name)
	}
	return found, nil
}

// readList takes a name from each line. One that is not found from here is sought beside the list.
func readList(path string, messages *job.Messages) (names []string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, job.Errorf(job.CodeIO, "the list of inputs %s cannot be opened (%v); check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	lines, err := text.NewLines(path, file, "", job.Monitor{Warning: func(message string) { messages.Warn("%s", message) }})
	for err == nil {
		var line text.Line
		line, err = lines.Next()
		name := strings.TrimSpace(line.Text)
		if len(name) > 1 && strings.ContainsRune(`"'`, rune(name[0])) && name[len(name)-1] == name[0] {
			name = name[1 : len(name)-1]
		}
		if name == "" || strings.HasPrefix(name, "#") {
			continue
		}
		found := []string{name}
		if _, statErr := os.Stat(name); statErr != nil {
			beside := filepath.Join(filepath.Dir(path), name)
			if _, statErr := os.Stat(beside); statErr == nil {
				found[0] = beside
			} else {
				found, err = glob(name)
			}
		}
		names = append(names, found...)
	}
	switch {
	case err != io.EOF:
		return nil, err
	case len(names) == 0:
		return nil, job.Errorf(job.CodeInput, "the list of inputs %s is empty; put a raster's path on each line", path)
	}
	return names, nil
}
