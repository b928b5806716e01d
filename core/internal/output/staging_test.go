package output

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFinishedResultIsKeptWhenItCannotTakeItsPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.tif")
	s, err := Stage(path, true, nil)
	if err := cmp.Or(err, os.WriteFile(path, []byte("old"), 0o666), os.WriteFile(s.Path(), []byte("new"), 0o666)); err != nil {
		t.Fatal(err)
	}
	err = s.keepResult(errors.New("access is denied"))
	s.Discard()
	kept, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "out-demshep-*", "out.tif"))
	if old, _ := os.ReadFile(path); len(kept) != 1 || string(old) != "old" || !strings.Contains(err.Error(), filepath.Dir(kept[0])) {
		t.Errorf("kept %v beside %q, and said %v", kept, old, err)
	}
}

func TestSizesNeverRoundToNothing(t *testing.T) {
	for size, want := range map[float64]string{0: "0 bytes", 4096: "4.1 kB", 999_999: "1 MB", 2.56e11: "256 GB"} {
		if got := sizeInWords(size); got != want {
			t.Errorf("%g: got %q", size, got)
		}
	}
}
