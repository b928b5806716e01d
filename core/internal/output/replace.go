package output

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
)

// mayReplaceMain refuses a main file that must not take the place of what is there.
func (s *Staging) mayReplaceMain() error {
	if err := s.mayReplace(s.path); err != nil {
		return err
	}
	if exists(s.path) {
		for _, index := range s.batch.Indexes {
			if indexLists(index, filepath.Base(s.path)) {
				return s.partOfInput(s.path)
			}
		}
		if owner := ownerByName(s.path); owner != "" {
			return s.belongsTo(s.path, owner)
		}
	}
	if err := s.needsOverwrite(s.path); err != nil {
		return err
	}
	return s.checkNotOpen()
}

// mayReplaceSidecar refuses a sidecar that must not take the place of the different file at path.
func (s *Staging) mayReplaceSidecar(path string) error {
	if err := s.mayReplace(path); err != nil {
		return err
	}
	if !exists(path) || s.bearsWholeName(path) {
		return nil
	}
	if owner := s.otherOwner(path); owner != "" {
		return s.belongsTo(path, owner)
	}
	return s.needsOverwrite(path)
}

// bearsWholeName tells a sidecar such as dem.tif.aux.xml, which can belong to no other file than the output.
func (s *Staging) bearsWholeName(path string) bool {
	return strings.HasPrefix(path, s.path+".") && filepath.Ext(s.path) != ""
}

// mayReplace refuses what no option lets a job replace: its inputs, and what is not a file.
func (s *Staging) mayReplace(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil
	case s.batch.isInput(path):
		return s.partOfInput(path)
	case !info.Mode().IsRegular():
		return job.Errorf(job.CodeUsage, "%s is a folder or a device, not a file; give the output a file name",
			s.shown(path))
	}
	return nil
}

func (s *Staging) needsOverwrite(path string) error {
	if s.batch.Overwrite || !isRegular(path) {
		return nil
	}
	return job.Errorf(job.CodeExists, "%s exists; replace it with --overwrite or choose another name", s.shown(path))
}

func (s *Staging) partOfInput(path string) error {
	return job.Errorf(job.CodeUsage, "%s is part of the input, which is never overwritten; "+
		"give the output another name", s.shown(path))
}

func (s *Staging) belongsTo(path, owner string) error {
	return job.Errorf(job.CodeUsage, "writing %s would replace %s, which belongs to %s; give the output another name",
		s.name, s.shown(path), s.shown(owner))
}

// databaseLog returns the file in which SQLite keeps the latest changes to the old output, or "" if there is none.
// It is there while a program has a GeoPackage open in WAL mode, or is changing it.
func (s *Staging) databaseLog() string {
	if exists(s.path + "-wal") {
		return s.path + "-wal"
	}
	// Some of SQLite's modes leave an empty journal behind.
	if info, err := os.Stat(s.path + "-journal"); err == nil && info.Size() > 0 {
		return s.path + "-journal"
	}
	return ""
}

// checkNotOpen refuses to swap a database under its log, which SQLite would then apply to the new file.
func (s *Staging) checkNotOpen() error {
	log := s.databaseLog()
	if log == "" {
		return nil
	}
	return job.Errorf(job.CodeIO, "%s is open in a program, whose changes in %s would damage a new file; close it "+
		"there (in QGIS, remove its layers), or choose another name. If no program has it open, delete both files",
		s.name, s.shown(log))
}

var indexInXML = regexp.MustCompile(`<IndexDataset>([^<]+)<`)

// indexLists tells whether a tile index has a file's name among its bytes, where every vector format keeps its text.
func indexLists(index, name string) bool {
	content := indexBytes(index)
	link := indexInXML.FindSubmatch(content)
	if link == nil {
		return bytes.Contains(content, []byte(name))
	}
	fromHere := string(link[1])
	fromIndex := filepath.Join(filepath.Dir(index), fromHere)
	return bytes.Contains(indexBytes(fromHere), []byte(name)) || bytes.Contains(indexBytes(fromIndex), []byte(name))
}

func indexBytes(index string) []byte {
	if stem, isShapefile := strings.CutSuffix(index, ".shp"); isShapefile {
		index = stem + ".dbf"
	}
	content, _ := os.ReadFile(index) // most parts of a name are no file
	return content
}
