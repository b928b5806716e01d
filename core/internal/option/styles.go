package option

// A Coarsening says what a target cell takes of the source cells under it.
type Coarsening int

// The coarsenings, in the order of the option's choices.
const (
	Mean Coarsening = iota
	Min
	Max
)

var coarseningNames = []string{"mean", "min", "max"}

// Opposite returns the coarsening that takes the same cells once all values have changed their sign.
func (c Coarsening) Opposite() Coarsening { return [...]Coarsening{Mean: Mean, Min: Max, Max: Min}[c] }

// String returns the option's word.
func (c Coarsening) String() string { return coarseningNames[c] }

// A Shading is a kind of hillshade.
type Shading int

// The shadings, in the order of the option's choices.
const (
	Standard Shading = iota
	Multidirectional
	Combined
	Igor
)

// An AspectStyle says how aspect is written. The zero value is clockwise from north, and void on flat ground.
type AspectStyle struct {
	Trigonometric bool
	ZeroForFlat   bool
}
