package core

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// An optionValue parses the text given for an option. It keeps the first
// fault, and its methods return harmless values after one.
type optionValue struct {
	option Option
	raw    string
	err    error
}

func (v *optionValue) require(ok bool, expected string) {
	if !ok && v.err == nil {
		v.err = Errorf(CodeUsage, "--%s takes %s, not %q", v.option.Name, expected, v.raw)
	}
}

func (v *optionValue) text() string {
	v.require(strings.TrimSpace(v.raw) != "", "a value")
	return v.raw
}

func (v *optionValue) choice() string {
	given := strings.ReplaceAll(strings.TrimSpace(v.raw), "_", "-")
	for _, choice := range v.option.Choices {
		if strings.EqualFold(choice, given) {
			return choice
		}
	}
	v.require(false, "one of "+strings.Join(v.option.Choices, ", "))
	return ""
}

func (v *optionValue) boolean() bool {
	switch strings.ToLower(strings.TrimSpace(v.raw)) {
	case "true", "yes", "on", "1":
		return true
	case "false", "no", "off", "0":
		return false
	}
	v.require(false, "true or false")
	return false
}

// numbers parses from least to most finite numbers, and repeats the last to make most.
func (v *optionValue) numbers(least, most int) []float64 {
	expected := "a number, with a point for decimals"
	if most > 1 {
		expected = "numbers as " + v.option.Value
	}
	list := make([]float64, most)
	parts := strings.Split(v.raw, ",")
	v.require(len(parts) >= least && len(parts) <= most, expected)
	for i := range list {
		number, err := strconv.ParseFloat(strings.TrimSpace(parts[min(i, len(parts)-1)]), 64)
		v.require(err == nil && finite(number), expected)
		list[i] = number
	}
	return list
}

func (v *optionValue) positive(least, most int) []float64 {
	list := v.numbers(least, most)
	for _, number := range list {
		v.require(number > 0, "a number above 0")
	}
	return list
}

func (v *optionValue) integers(least, most, low, high int) []int {
	expected := fmt.Sprintf("whole numbers from %d to %d", low, high)
	if high >= 1<<30 {
		expected = fmt.Sprintf("whole numbers from %d up", low)
	}
	list := make([]int, most)
	for i, number := range v.numbers(least, most) {
		v.require(number == math.Trunc(number) && number >= float64(low) && number <= float64(high), expected)
		list[i] = int(number)
	}
	return list
}

func (v *optionValue) nodata() *float64 {
	number, err := strconv.ParseFloat(strings.TrimSpace(v.raw), 64)
	v.require(err == nil, "a number or nan")
	return &number
}
