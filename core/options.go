package core

import (
	"regexp"

	"github.com/demshep/demshep/core/internal/option"
)

type (
	// A Product is a quantity of the surface.
	Product = option.Product
	// An Option describes one setting, for the help of every interface.
	Option = option.Option
)

// The products.
const (
	Height           = option.Height
	Slope            = option.Slope
	Aspect           = option.Aspect
	Hillshade        = option.Hillshade
	ProfileCurvature = option.ProfileCurvature
	PlanCurvature    = option.PlanCurvature
	DzDx             = option.DzDx
	DzDy             = option.DzDy
)

// Options say what surface to build and what to make of it. The zero value
// holds the defaults. Every interface sets them by the names that
// [ListOptions] gives, so each is parsed and checked in one place.
type Options option.Sealed

func (o *Options) settings() *option.Settings { return option.Open((*option.Sealed)(o)) }

// ListOptions describes all that [Options.Set] takes.
func ListOptions() []Option { return option.All.List() }

// Set parses one option. Its name may be in any case, with "_" for "-". Lists
// are separated by commas, and a switch takes true or false. After an error
// the options are as they were.
func (o *Options) Set(name, value string) error { return option.All.Set(o.settings(), name, value) }

// SetGrid makes g the target grid, as the option "like" does with a file's grid.
func (o *Options) SetGrid(g Grid) { o.settings().Like = &g }

// SettleGrid fixes the target grid, CRS and all, to the one that a plan with the same options chose, or to an
// overview of it. Plans that are made later, elsewhere or with another GDAL then agree with the first. Leave the
// other options as they were for that plan: unlike [Options.SetGrid], this call contradicts none of them.
func (o *Options) SettleGrid(g Grid) { *o.settings() = o.settings().Onto(g) }

// Threads returns how many goroutines compute at once.
func (o Options) Threads() int { return o.settings().Threads() }

// Overwrite tells whether an existing output may be replaced.
func (o Options) Overwrite() bool { return o.settings().Overwrite }

// Product returns the quantity that a [Plan] will compute.
func (o Options) Product() Product { return o.settings().Product() }

var flagInMessage = regexp.MustCompile(`(^|[ (])--([a-z]+(?:-[a-z]+)*)($|[ ,;:.)])`)

// Respell rewrites the options that a message names, from "--src-nodata" to
// what spell makes of "src-nodata", for an interface other than the command.
func Respell(message string, spell func(name string) string) string {
	// Two flags can share the space between them, which one pass consumes.
	for range 2 {
		message = flagInMessage.ReplaceAllStringFunc(message, func(match string) string {
			part := flagInMessage.FindStringSubmatch(match)
			return part[1] + spell(part[2]) + part[3]
		})
	}
	return message
}
