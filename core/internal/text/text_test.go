package text

import (
	"bytes"
	"compress/gzip"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/demshep/demshep/core/internal/job"
)

func TestNumbersInEverySpelling(t *testing.T) {
	cases := []struct {
		cell    string
		decimal byte
		value   float64
		proves  byte
	}{
		{"12.5", ',', 12.5, '.'},
		{"−12,5", '.', -12.5, ','},
		{"1,234", '.', 1234, 0},
		{"1,234", ',', 1.234, 0},
		{"1.234", ',', 1234, 0},
		{"0,234", '.', 0.234, ','},
		{"1.234.567", '.', 1234567, ','},
		{"12,34,567.5", ',', 1234567.5, '.'},
		{"1\u202f234,5", '.', 1234.5, ','},
		{"1'234", '.', 1234, 0},
		{`="1e3"`, '.', 1000, 0},
	}
	for _, c := range cases {
		if value, mark, ok := ParseNumber(c.cell, c.decimal); !ok || value != c.value || mark != c.proves {
			t.Errorf("%q with %c: got %g, %q, %v", c.cell, c.decimal, value, mark, ok)
		}
	}
	for _, cell := range []string{"", "-", "1,2,3", "1.234.5", "12 34", "0x10", "inf", "1_000", "12 m"} {
		if value, _, ok := ParseNumber(cell, '.'); ok {
			t.Errorf("%q is read as %g", cell, value)
		}
	}
}

func TestPlainNumbersHaveTheBitsOfStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10000 {
		height := random.NormFloat64() * 1e3
		for _, cell := range []string{
			strconv.FormatFloat(height, 'f', random.IntN(20), 64),
			strconv.FormatFloat(float64(float32(height)), 'f', -1, 64),
			strconv.FormatUint(1<<53+random.Uint64N(1<<54), 10), // Many of these lie halfway between two floats.
		} {
			want, _ := strconv.ParseFloat(cell, 64)
			if got, _, ok := ParseNumber(cell, '.'); !ok || got != want {
				t.Fatalf("%s is read as %v", cell, got)
			}
		}
	}
}

// readAll returns the cells of each record, joined by bars.
func readAll(content string, delimiter byte) (rows []string, err error) {
	lines, err := NewLines("file", strings.NewReader(content), "", job.Monitor{})
	if err != nil {
		return nil, err
	}
	records := Records{Name: "file", Delimiter: delimiter, NextLine: lines.Next}
	for {
		row, err := records.Next()
		if err == io.EOF {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		rows = append(rows, strings.Join(row.Cells, "|"))
	}
}

func packed(content string) string {
	var buffer bytes.Buffer
	writer := gzip.NewWriter(&buffer)
	_, _ = io.WriteString(writer, content) // A buffer cannot fail.
	_ = writer.Close()
	return buffer.String()
}

func TestTextIsTheSameHoweverItWasSaved(t *testing.T) {
	const plain = "x;Höhe\n1; \"a;\"\"b\"\"\"\n"
	unmarked, err := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(plain)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"plain":        plain,
		"CR LF":        strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":           strings.ReplaceAll(plain, "\n", "\r"),
		"marked":       ByteOrderMark + plain,
		"Windows-1252": strings.ReplaceAll(plain, "ö", "\xf6"),
		"UTF-16":       unmarked,
		"gzip":         packed(plain),
	} {
		rows, err := readAll(content, ';')
		if want := []string{"x|Höhe", `1|a;"b"`}; err != nil || !slices.Equal(rows, want) {
			t.Errorf("%s: got %q, %v", name, rows, err)
		}
	}
}

func TestFaultsAreErrorsThatNameTheCause(t *testing.T) {
	whole := packed(strings.Repeat("1 2 3\n", 1000))
	for cause, content := range map[string]string{
		"line 2, opens a quote":     "a\n\"b\nc\n",
		"line 1, holds a zero byte": "some text \x00 more text\n",
		"line 1, is longer than":    strings.Repeat("1", LongestRecord+1),
		"check that it is whole":    whole[:len(whole)-9],
	} {
		if _, err := readAll(content, ' '); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}

func TestEssenceDropsUnitsAndDatums(t *testing.T) {
	for name, want := range map[string]string{"X_coord": "x", "Easting (m)": "easting", "lat WGS84": "lat", "id": "id"} {
		if got := Essence(name); got != want {
			t.Errorf("%q gives %q", name, got)
		}
	}
}
