package datum

import (
	"maps"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// OperationKey is the item of a layout's metadata that holds [Set.Operations].
const OperationKey = "DEMSHEP_HEIGHT_OPERATION"

// A Set holds the conversions of one job: one for each reference among its inputs.
type Set struct {
	projector raster.Projector // may be nil
	messages  *job.Messages
	opened    map[Label]*Conversion
}

// A Label is all that a raster says of its heights. Rasters with one label share a conversion.
type Label struct {
	crs, unit string
	epoch     float64
}

// LabelOf returns the label of a raster.
func LabelOf(info raster.Info) Label { return Label{crs: info.CRS, unit: info.Unit, epoch: info.Epoch} }

// NewSet returns an empty set. The projector may be nil.
func NewSet(projector raster.Projector, messages *job.Messages) *Set {
	return &Set{projector: projector, messages: messages, opened: map[Label]*Conversion{}}
}

// Open adds the conversion of a source's heights, and returns it. It is nil if they need none. No cells are read.
func (s *Set) Open(source raster.Info, to Reference, at Places) (*Conversion, error) {
	c, err := open(source, to, at, s.projector, s.messages)
	if c != nil {
		s.opened[LabelOf(source)] = c
	}
	return c, err
}

// For returns the conversion that was opened for rasters with the label of this one, or nil.
func (s *Set) For(source raster.Info) *Conversion { return s.opened[LabelOf(source)] }

// Operations names what is done to the heights, for the record of an output. It is empty if nothing is.
func (s *Set) Operations() string {
	names := map[string]bool{}
	for _, c := range s.opened {
		names[c.operation] = true
	}
	return strings.Join(slices.Sorted(maps.Keys(names)), "; ")
}

// Report warns of the heights that have become void. complete tells that no more will be converted, so that their
// count is final.
func (s *Set) Report(complete bool, to job.Monitor) {
	for _, c := range s.opened {
		c.report(complete)
	}
	s.messages.Deliver(to)
}

// Close releases PROJ's operations. No other call may be under way.
func (s *Set) Close() {
	for _, c := range s.opened {
		c.close()
	}
	clear(s.opened)
}
