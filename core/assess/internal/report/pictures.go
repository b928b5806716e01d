package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"github.com/demshep/demshep/core/assess/internal/measure"
)

// NewFrame fits a scale bar to a picture of width × height cells that spans these metres.
func NewFrame(width, height int, across, down float64) Frame {
	const mostOblong, barsAcross, kilometre = 100.0, 5, 1000
	aspect := min(max(across/down, 1/mostOblong), mostOblong)
	bar := measure.Round(across / barsAcross)
	f := Frame{
		Width:        width,
		Height:       height,
		Aspect:       math.Round(1e4*aspect) / 1e4,
		Scale:        fmt.Sprintf("%g m", bar),
		ScalePercent: math.Round(1e4*bar/across) / 100,
	}
	if bar >= kilometre {
		f.Scale = fmt.Sprintf("%g km", bar/kilometre)
	}
	return f
}

// unpainted stands in for the index of a colour where a value is to be transparent.
const unpainted = -1

// paint encodes values as a PNG in a data URL. indexOf chooses among the colours, and a void is transparent.
func paint(values []float32, width int, colours []color.Color, indexOf func(v float64) int) template.URL {
	palette := append(color.Palette{color.Transparent}, colours...)
	picture := image.NewPaletted(image.Rect(0, 0, width, len(values)/width), palette)
	for i, v := range values {
		if !math.IsNaN(float64(v)) {
			picture.Pix[i] = uint8(indexOf(float64(v)) - unpainted)
		}
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		panic(err) // It fails only on an empty picture.
	}
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
}

// Spread returns the values that a share of the valid ones lie below and above. Both are 0 if there are none.
func Spread(values []float32, share float64) (low, high float64) {
	const enough = 50000
	var sample []float64
	for i := 0; i < len(values); i += 1 + len(values)/enough {
		if v := float64(values[i]); !math.IsNaN(v) {
			sample = append(sample, v)
		}
	}
	if len(sample) == 0 {
		return 0, 0
	}
	slices.Sort(sample)
	skip := int(share * float64(len(sample)))
	return sample[skip], sample[len(sample)-1-skip]
}

// Greys paints a hillshade, from dark at low to light at high.
func Greys(shade []float32, width int, low, high float64) template.URL {
	const steps, darkest, lightest = 64, 28, 250
	greys := make([]color.Color, steps)
	for i := range greys {
		greys[i] = color.Gray{Y: uint8(darkest + i*(lightest-darkest)/(steps-1))}
	}
	const narrowest = 16 // Stretching a narrower range would show rounding as relief.
	if missing := narrowest - (high - low); missing > 0 {
		low -= missing / 2
		high += missing / 2
	}
	return paint(shade, width, greys, func(v float64) int {
		step := (v - low) / (high - low) * steps
		return int(min(max(step, 0), steps-1))
	})
}

// A Swatch is one entry of a map's key.
type Swatch struct{ Colour, Label string }

// slopeRamp runs from pale yellow to dark brown, as 0xRRGGBB.
var slopeRamp = []uint32{0xfffbde, 0xfee69c, 0xfcc15c, 0xf08f34, 0xd05c20, 0x99341c, 0x541c18}

func rgb(code uint32) color.Color {
	return color.RGBA{R: uint8(code >> 16), G: uint8(code >> 8), B: uint8(code), A: math.MaxUint8}
}

// Slopes paints slopes in degrees, in classes that suit them. The last class takes about the steepest hundredth.
func Slopes(slope []float32, width int) (template.URL, []Swatch) {
	const narrowestClass, widestClass = 0.01, 10
	last := len(slopeRamp) - 1
	_, steep := Spread(slope, 0.01)
	step := min(measure.Round(max(steep/float64(last), narrowestClass)), widestClass)
	var colours []color.Color
	var key []Swatch
	for i, code := range slopeRamp {
		label := fmt.Sprintf("%.3g–%.3g°", float64(i)*step, float64(i+1)*step)
		if i == last {
			label = fmt.Sprintf("> %.3g°", float64(i)*step)
		}
		colours = append(colours, rgb(code))
		key = append(key, Swatch{Colour: fmt.Sprintf("#%06x", code), Label: label})
	}
	return paint(slope, width, colours, func(v float64) int { return int(min(v/step, float64(last))) }), key
}

// Excess paints the errors beyond a threshold, in the colours of the style's .above and .below.
func Excess(errors []float32, width int, threshold float64) template.URL {
	const above, below = 0, 1
	colours := []color.Color{above: rgb(0xd7301f), below: rgb(0x1f5fd0)}
	return paint(errors, width, colours, func(v float64) int {
		switch {
		case v > threshold:
			return above
		case v < -threshold:
			return below
		}
		return unpainted
	})
}
