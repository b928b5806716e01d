package output

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
)

// files are the contents of a folder by name.
type files map[string]string

func (f files) writeInto(t *testing.T, folder string) {
	t.Helper()
	for name, content := range f {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// workIn makes a new folder with these files the working folder.
func workIn(t *testing.T, present files) {
	t.Chdir(t.TempDir())
	present.writeInto(t, ".")
}

func requireFolder(t *testing.T, want files) {
	t.Helper()
	entries, _ := os.ReadDir(".")
	got := files{}
	for _, entry := range entries {
		content, _ := os.ReadFile(entry.Name())
		got[entry.Name()] = string(content)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, not %q", got, want)
	}
}

func requireError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, not one with %q", err, part)
	}
}

// stageFiles stages one output, and writes it with its sidecars.
func stageFiles(t *testing.T, b *Batch, main string, written files) *Staging {
	t.Helper()
	s, err := b.Stage(main)
	if err != nil {
		t.Fatal(err)
	}
	s.retireCompanions()
	written.writeInto(t, filepath.Dir(s.Path()))
	return s
}

func finish(b *Batch) error {
	defer b.Discard()
	return b.Commit(context.Background())
}

func TestOutputsAppearTogetherAndStaleSidecarsGo(t *testing.T) {
	workIn(t, files{"a.tif": "old", "a.tif.ovr": "old", "b.shp": "old", "b.qix": "old"})
	b := &Batch{Overwrite: true}
	stageFiles(t, b, "a.tif", files{"a.tif": "a"})
	stageFiles(t, b, "b.shp", files{"b.shp": "b", "b.prj": "crs"})
	stageFiles(t, b, "b.asc", files{"b.asc": "c", "b.prj": "crs"})
	if err := finish(b); err != nil {
		t.Fatal(err)
	}
	requireFolder(t, files{"a.tif": "a", "b.shp": "b", "b.asc": "c", "b.prj": "crs"})
}

func TestOneOutputThatFailsTakesBackTheOthers(t *testing.T) {
	before := files{"a.asc": "old", "a.prj": "old", "a.asc.aux.xml": "old"}
	workIn(t, before)
	b := &Batch{Overwrite: true}
	stageFiles(t, b, "a.asc", files{"a.asc": "a", "a.prj": "crs"})
	stageFiles(t, b, "never-written.tif", nil)
	requireError(t, finish(b), "never-written.tif could not be written")
	requireFolder(t, before)
}

func TestTwoOutputsCannotShareAFile(t *testing.T) {
	workIn(t, nil)
	b := &Batch{}
	stageFiles(t, b, "a.asc", files{"a.asc": "a", "a.prj": "one"})
	_, err := b.Stage("./a.asc")
	requireError(t, err, "two outputs")
	stageFiles(t, b, "a.shp", files{"a.shp": "b", "a.prj": "another"})
	requireError(t, finish(b), "would both write a.prj")
	requireFolder(t, files{})
}

func TestASidecarNeverReplacesAnotherFilesOrAnInput(t *testing.T) {
	for _, c := range []struct {
		before  files
		inputs  []string
		sidecar string
		want    string
	}{
		{before: files{"a.shp": "", "a.prj": "old"}, sidecar: "a.prj", want: "belongs to a.shp"},
		{before: files{"a.xyz": "", "a.prj": "old"}, sidecar: "a.prj", want: "belongs to a.xyz"},
		{before: files{"a.prj": "old"}, inputs: []string{"a.prj"}, sidecar: "a.prj", want: "part of the input"},
		{before: files{"a.asc.ovr": "old"}, inputs: []string{"a.asc.ovr"}, sidecar: "a.asc.ovr", want: "the input"},
	} {
		workIn(t, c.before)
		b := &Batch{Overwrite: true, Inputs: c.inputs}
		stageFiles(t, b, "a.asc", files{"a.asc": "new", c.sidecar: "new"})
		requireError(t, finish(b), c.want)
		requireFolder(t, c.before)
	}
}

func TestAPartOfAShapefileIsNoPlaceForAnOutput(t *testing.T) {
	workIn(t, files{"a.shp": "", "a.dbf": ""})
	_, err := Stage("a.dbf", true, nil)
	requireError(t, err, "belongs to a.shp")
}

func TestASharedCRSStaysAndIsSpokenOf(t *testing.T) {
	for _, c := range []struct{ before, written, after files }{
		{
			before:  files{"a.asc": "old", "a.shp": "", "a.prj": "crs"},
			written: files{"a.asc": "new"},
			after:   files{"a.asc": "new", "a.shp": "", "a.prj": "crs"},
		},
		{
			before:  files{"a.shp": ""},
			written: files{"a.asc": "new", "a.prj": "crs"},
			after:   files{"a.asc": "new", "a.shp": "", "a.prj": "crs"},
		},
	} {
		workIn(t, c.before)
		said := ""
		b := &Batch{Overwrite: true, Monitor: job.Monitor{Warning: func(message string) { said += message }}}
		stageFiles(t, b, "a.asc", c.written)
		if err := finish(b); err != nil || !strings.Contains(said, "a.prj") {
			t.Errorf("got %v, and heard %q", err, said)
		}
		requireFolder(t, c.after)
	}
}

func TestAChangedInputStopsThePublishing(t *testing.T) {
	workIn(t, files{"in.csv": "whole", "out.csv": "old"})
	b := &Batch{Overwrite: true, Inputs: []string{"in.csv"}}
	stageFiles(t, b, "out.csv", files{"out.csv": "new"})
	files{"in.csv": "cut"}.writeInto(t, ".")
	requireError(t, finish(b), "in.csv changed")
	requireFolder(t, files{"in.csv": "cut", "out.csv": "old"})
}

func TestAResultIsKeptWhenItsDatabaseWasOpenedMeanwhile(t *testing.T) {
	workIn(t, files{"out.gpkg": "old"})
	b := &Batch{Overwrite: true}
	stageFiles(t, b, "out.gpkg", files{"out.gpkg": "new"})
	files{"out.gpkg-wal": ""}.writeInto(t, ".")
	err := finish(b)
	kept, _ := filepath.Glob(filepath.Join("out-demshep-*", "out.gpkg"))
	old, readErr := os.ReadFile("out.gpkg")
	if len(kept) != 1 || string(old) != "old" {
		t.Fatalf("kept %v beside %q, and said %v", kept, old, errors.Join(err, readErr))
	}
	requireError(t, err, filepath.Dir(kept[0]))
}

func TestSizesNeverRoundToNothing(t *testing.T) {
	for size, want := range map[float64]string{0: "0 bytes", 4096: "4.1 kB", 999_999: "1 MB", 2.56e11: "256 GB"} {
		if got := sizeInWords(size); got != want {
			t.Errorf("%g: got %q", size, got)
		}
	}
}
