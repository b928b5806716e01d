package pointfile

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/scatter"
	"github.com/demshep/demshep/core/internal/text"
	"github.com/demshep/demshep/internal/vector"
)

// cadEndings are those of drawings, in which whatever has no height lies at 0.
var cadEndings = []string{".dxf", ".dwg", ".dgn"}

// readLayer reads the features of a vector layer. One without geometry is a table, as in a spreadsheet.
func (r *reader) readLayer(layer *vectorLayer) (err error) {
	if layer.Geometry == vector.NoGeometry {
		return r.readTable(layer.path, layer.Name)
	}
	if r.Where == "" {
		if err := scatter.CheckCount(r.vertices + layer.Features); err != nil {
			return err
		}
	}
	c := &collector{Layer: Layer{Name: layer.shown, CRS: layer.CRS}}
	c.isCAD = slices.Contains(cadEndings, strings.ToLower(filepath.Ext(layer.path)))
	// GeoPackage must name a CRS, and has two for saying that there is none.
	if strings.Contains(strings.ToLower(c.CRS), `["undefined `) {
		c.CRS = ""
	}
	c.source, err = r.chooseSource(layer.offer())
	if err != nil {
		return err
	}
	if err := r.selectFeatures(layer, c.source); err != nil {
		return err
	}
	for read := 0; ; {
		batch, err := layer.file.Read(vector.BatchSize)
		if err != nil && read+batch.Len() == 0 && r.Where != "" {
			return errSelecting(layer, err) // A database looks at the condition only now.
		}
		if err != nil {
			return job.Errorf(job.CodeIO, "%s cannot be read after feature %d (%w); it is cut short or damaged, "+
				"so fetch or make it again", c.Name, read+batch.Len(), err)
		}
		if batch.Len() == 0 {
			return r.finish(c)
		}
		if err := c.addBatch(batch, layer.Layer); err != nil {
			return err
		}
		read += batch.Len()
		if err := r.goOn(c, float64(read)/float64(max(layer.Features, read))); err != nil {
			return err
		}
	}
}

// offer lists where a layer's heights may be.
func (l *vectorLayer) offer() offer {
	// A layer of mixed geometry does not say whether it has Z.
	o := offer{name: l.shown, hasZ: l.Geometry.HasZ(), mayHaveZ: l.Geometry == vector.AnyGeometry}
	for index, field := range l.Fields {
		numeric := field.Type == vector.Real || field.Type.IsInteger()
		o.columns = append(o.columns, column{index: index, name: field.Name, numeric: numeric})
	}
	return o
}

// selectFeatures opens the layer's file if that is still to do, and asks it for the field of the heights alone.
func (r *reader) selectFeatures(layer *vectorLayer, from source) (err error) {
	if layer.file == nil {
		layer.file, err = r.host.(vector.Host).OpenFeatures(layer.path)
		if err != nil {
			return job.Errorf(job.CodeIO, "%s cannot be opened (%v); check that it is whole", layer.shown, err)
		}
	}
	selection := vector.Selection{Layer: layer.index, Where: r.Where}
	if from.column != inGeometry {
		selection.Fields = []int{from.column}
	}
	r.usedWhere = true
	if err := layer.file.Select(selection); err != nil {
		return errSelecting(layer, err)
	}
	return nil
}

func errSelecting(layer *vectorLayer, cause error) error {
	var names []string
	for _, field := range layer.Fields {
		names = append(names, field.Name)
	}
	return job.Errorf(job.CodeInput, "the features of %s cannot be selected (%v); check --where against its fields: %s",
		layer.shown, cause, listed(names))
}

func (c *collector) addBatch(batch vector.Batch, layer vector.Layer) (err error) {
	for i, wkb := range batch.Geometries {
		c.shapes.Reset()
		if len(wkb) > 0 {
			if err := c.shapes.AddWKB(wkb); err != nil {
				return job.Errorf(job.CodeInput, "%s, feature %d, cannot be used (%v); mend or remove it",
					c.Name, batch.IDs[i], err)
			}
		}
		height := math.NaN()
		if c.source.column != inGeometry {
			var isHeight bool
			values := &batch.Columns[0]
			height, isHeight = heightIn(values, i, layer.Fields[c.source.column].Type)
			if !isHeight {
				return job.Errorf(job.CodeInput, "%s, feature %d, has %s in the field %q, which is not a height; "+
					"correct or empty it, or choose another --z-field",
					c.Name, batch.IDs[i], text.Excerpt(values.Texts[i]), c.source.name)
			}
		}
		if err := c.addShapes(height); err != nil {
			return err
		}
	}
	return nil
}

// heightIn returns a feature's value, which is NaN if it has none. ok is false for a text that is no number.
func heightIn(values *vector.Column, i int, kind vector.FieldType) (height float64, ok bool) {
	switch {
	case values.Null[i]:
		return math.NaN(), true
	case kind.IsInteger():
		return float64(values.Integers[i]), true
	case kind == vector.Real:
		return values.Reals[i], true
	}
	return parseHeight(values.Texts[i], '.')
}

// parseHeight returns NaN for a cell that says that it has no value.
func parseHeight(cell string, decimal byte) (height float64, ok bool) {
	if height, _, ok := text.ParseNumber(cell, decimal); ok {
		return height, true
	}
	return math.NaN(), text.IsMissing(cell)
}
