package mosaic

import (
	"archive/zip"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

const (
	// wildcardSigns make a name a pattern, as they do in a shell.
	wildcardSigns = "*?["
	// zipPrefix is GDAL's for a file in a zip.
	zipPrefix = "/vsizip/"
)

// isWildcard tells a pattern from a name that only has such signs: that of a file that exists, an address,
// a subdataset, or the XML of a VRT.
func isWildcard(name string) bool {
	onDisk := withoutZipPrefix(name)
	hasScheme := strings.LastIndex(onDisk, ":") > len("C")
	notAPath := hasScheme || strings.HasPrefix(onDisk, "/vsi") || strings.HasPrefix(onDisk, "<")
	return strings.ContainsAny(onDisk, wildcardSigns) && !notAPath && !exists(name)
}

// withoutZipPrefix turns GDAL's name for a file in a zip into a path through the zip.
func withoutZipPrefix(name string) string {
	rest, inZip := strings.CutPrefix(name, zipPrefix)
	if archive, member, braced := strings.Cut(rest, "}"); inZip && braced && strings.HasPrefix(archive, "{") {
		return archive[1:] + member
	}
	return rest
}

// glob returns the names that match a pattern, in order. A zip counts as a folder.
// A part of the pattern that names something as it stands is taken so, which lets folders be called "dem [2020]".
func (m *Mosaic) glob(pattern string) []string {
	onDisk := filepath.ToSlash(withoutZipPrefix(pattern))
	root := filepath.VolumeName(onDisk)
	rest := onDisk[len(root):]
	if strings.HasPrefix(rest, "/") {
		root += "/"
	}
	return m.globBelow(root, strings.FieldsFunc(rest, func(c rune) bool { return c == '/' }))
}

// globBelow matches the parts of a pattern in a folder, whose name is empty or ends in a slash.
func (m *Mosaic) globBelow(folder string, parts []string) (found []string) {
	if m.Opener.Interrupted() != nil {
		return nil
	}
	for _, name := range matchesIn(folder, parts[0]) {
		info, err := os.Stat(name)
		switch {
		case len(parts) == 1:
			found = append(found, filepath.FromSlash(name))
		case err != nil:
		case info.IsDir():
			found = append(found, m.globBelow(name+"/", parts[1:])...)
		default:
			found = append(found, matchesInZip(name, parts[1:])...)
		}
	}
	return found
}

func matchesIn(folder, part string) (names []string) {
	if exists(folder + part) {
		return []string{folder + part}
	}
	entries, _ := os.ReadDir(folder + ".") // A folder that cannot be read holds no match.
	for _, entry := range entries {
		if matches(part, entry.Name()) {
			names = append(names, folder+entry.Name())
		}
	}
	return names
}

// matchesInZip returns GDAL's names for the members that match. A file that is no zip has none.
func matchesInZip(name string, parts []string) (found []string) {
	archive, err := zip.OpenReader(name)
	if err != nil {
		return nil
	}
	defer archive.Close()
	folder := zipPrefix + name
	if !strings.EqualFold(path.Ext(name), ".zip") {
		folder = zipPrefix + "{" + name + "}" // without the braces GDAL would not see where the zip's name ends
	}
	for _, file := range archive.File {
		member := strings.ReplaceAll(file.Name, `\`, "/")
		if !file.FileInfo().IsDir() && slices.EqualFunc(parts, strings.Split(member, "/"), matches) {
			found = append(found, folder+"/"+member)
		}
	}
	slices.Sort(found)
	return found
}

// matches tells whether one part of a path fits one part of a pattern. As in a shell, "[!" negates, and a wildcard
// does not match a leading dot, which leaves out the twins that macOS gives files.
func matches(part, name string) bool {
	if strings.HasPrefix(name, ".") && !strings.HasPrefix(part, ".") {
		return false
	}
	fits, _ := path.Match(strings.ReplaceAll(part, "[!", "[^"), name) // A malformed pattern matches nothing.
	return fits || part == name
}
