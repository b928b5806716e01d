package textgrid

import (
	"io"
	"strings"
)

// SafeForGDAL tells whether GDAL's own reader gets a text grid right. That holds for an ASCII grid whose heights are
// all plain numbers. It does not hold for a table, whose missing points GDAL may read as 0.
func (r *Reader) SafeForGDAL(name string) (safe bool, err error) {
	g := &grid{reader: r, name: name}
	h, found := findHeader(g.readHead().lines)
	if !found {
		return false, r.Interrupted()
	}
	heights := spelling{decimal: ','}
	err = g.withLines(func(source *lineSource) error {
		for count := 1; ; count++ {
			line, err := source.next()
			if err != nil {
				return err
			}
			if count <= h.lines {
				continue
			}
			if strings.Trim(line.Text, "0123456789.,+-eE \t") != "" {
				return nil
			}
			if !strings.Contains(line.Text, ",") {
				continue
			}
			// GDAL takes any comma for a decimal mark.
			for cell := range strings.FieldsSeq(line.Text) {
				if _, ok := heights.read(cell, line.Number); !ok || heights.point.proofs > 0 {
					return nil
				}
			}
		}
	})
	return err == io.EOF, r.Interrupted()
}
