package option

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

// A Value parses the text given for an option. It keeps the first
// fault, and its methods return harmless values after one.
type Value struct {
	option Option
	Raw    string
	err    error
}

// Require refuses the text unless ok, by saying what is expected.
func (v *Value) Require(ok bool, expected string) {
	if !ok && v.err == nil {
		v.err = job.Errorf(job.CodeUsage, "--%s takes %s, not %q", v.option.Name, expected, v.Raw)
	}
}

// Text takes anything but blanks.
func (v *Value) Text() string {
	v.Require(strings.TrimSpace(v.Raw) != "", "a value")
	return v.Raw
}

// Index returns the place of the word among the option's choices.
func (v *Value) Index() int {
	given := strings.ReplaceAll(strings.TrimSpace(v.Raw), "_", "-")
	isGiven := func(choice string) bool { return strings.EqualFold(choice, given) }
	index := slices.IndexFunc(v.option.Choices, isGiven)
	v.Require(index >= 0, "one of "+strings.Join(v.option.Choices, ", "))
	return max(index, 0)
}

// Choice returns the word as the option's choices spell it.
func (v *Value) Choice() string { return v.option.Choices[v.Index()] }

// Boolean parses a switch.
func (v *Value) Boolean() bool {
	switch strings.ToLower(strings.TrimSpace(v.Raw)) {
	case "true", "t", "yes", "on", "1":
		return true
	case "false", "f", "no", "off", "0":
		return false
	}
	v.Require(false, "true or false")
	return false
}

// Numbers parses from least to most finite numbers, and repeats the last to make most.
func (v *Value) Numbers(least, most int) []float64 {
	expected := "a number, with a point for decimals"
	if most > 1 {
		expected = "numbers as " + v.option.Value
	}
	list := make([]float64, most)
	parts := strings.Split(v.Raw, ",")
	v.Require(len(parts) >= least && len(parts) <= most, expected)
	for i := range list {
		part := parts[min(i, len(parts)-1)]
		number, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		v.Require(err == nil && raster.Finite(number), expected)
		list[i] = number
	}
	return list
}

// Positive is Numbers for numbers above 0.
func (v *Value) Positive(least, most int) []float64 {
	list := v.Numbers(least, most)
	for _, number := range list {
		v.Require(number > 0, "a number above 0")
	}
	return list
}

// Integers is Numbers for whole numbers from low to high.
func (v *Value) Integers(least, most, low, high int) []int {
	expected := fmt.Sprintf("whole numbers from %d to %d", low, high)
	const notWorthNaming = 1 << 24 // Nobody who meant well exceeds such a bound.
	if high >= notWorthNaming {
		expected = fmt.Sprintf("whole numbers from %d up", low)
	}
	list := make([]int, most)
	for i, number := range v.Numbers(least, most) {
		v.Require(number == math.Trunc(number) && number >= float64(low) && number <= float64(high), expected)
		list[i] = int(number)
	}
	return list
}

// nodata takes any number, NaN and the infinities too.
func (v *Value) nodata() *float64 {
	number, err := strconv.ParseFloat(strings.TrimSpace(v.Raw), 64)
	v.Require(err == nil, "a number or nan")
	return &number
}

// keyAndValue takes one of GDAL's options.
func (v *Value) keyAndValue() string {
	v.Require(strings.Index(v.Raw, "=") > 0, "KEY=VALUE")
	return v.Raw
}

// pairOf takes the first two values for x and y.
func pairOf[T any](values []T) Pair[T] { return Pair[T]{X: values[0], Y: values[1]} }

// FileName takes the name of an output. It refuses a leading dash, which is the next flag after a forgotten name.
func (v *Value) FileName() string {
	v.Require(strings.TrimSpace(v.Raw) != "" && !strings.HasPrefix(v.Raw, "-"), "a file name")
	return v.Raw
}
