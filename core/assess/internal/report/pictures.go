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
	f := Frame{Width: width, Height: height, Aspect: math.Round(1e4*min(max(across/down, 0.01), 100)) / 1e4}
	bar := measure.Round(across / 5)
	f.Scale, f.ScalePercent = fmt.Sprintf("%g m", bar), math.Round(1e4*bar/across)/100
	if bar >= 1000 {
		f.Scale = fmt.Sprintf("%g km", bar/1000)
	}
	return f
}

// paint encodes values as a PNG in a data URL. A void is transparent, as is a value whose colour is -1.
func paint(values []float32, width int, colours []color.Color, colour func(v float64) int) template.URL {
	picture := image.NewPaletted(image.Rect(0, 0, width, len(values)/width), append(color.Palette{color.Transparent}, colours...))
	for i, v := range values {
		if !math.IsNaN(float64(v)) {
			picture.Pix[i] = uint8(1 + colour(float64(v)))
		}
	}
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		panic(err) // it fails only on an empty picture
	}
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
}

// Spread returns the values that a share of the valid ones lie below and above. Both are 0 if there are none.
func Spread(values []float32, share float64) (low, high float64) {
	var sample []float64
	for i := 0; i < len(values); i += 1 + len(values)/50000 {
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
		greys[i] = color.Gray{uint8(darkest + i*(lightest-darkest)/(steps-1))}
	}
	// Stretching a narrower range would show rounding as relief.
	if missing := 16 - (high - low); missing > 0 {
		low, high = low-missing/2, high+missing/2
	}
	return paint(shade, width, greys, func(v float64) int { return int(min(max((v-low)/(high-low)*steps, 0), steps-1)) })
}

// A Swatch is one entry of a map's key.
type Swatch struct{ Colour, Label string }

// Slopes paints slopes in degrees, in classes that suit them.
func Slopes(slope []float32, width int) (template.URL, []Swatch) {
	ramp := []color.RGBA{{255, 251, 222, 255}, {254, 230, 156, 255}, {252, 193, 92, 255}, {240, 143, 52, 255},
		{208, 92, 32, 255}, {153, 52, 28, 255}, {84, 28, 24, 255}}
	_, steep := Spread(slope, 0.01)
	step := min(10, measure.Round(max(steep, 0.06)/6))
	var colours []color.Color
	var key []Swatch
	for i, c := range ramp {
		label := fmt.Sprintf("%.3g–%.3g°", float64(i)*step, float64(i+1)*step)
		if i == len(ramp)-1 {
			label = fmt.Sprintf("> %.3g°", float64(i)*step)
		}
		colours, key = append(colours, c), append(key, Swatch{fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B), label})
	}
	return paint(slope, width, colours, func(v float64) int { return int(min(v/step, float64(len(ramp)-1))) }), key
}

// Excess paints the errors beyond a threshold, in the colours of the style's .above and .below.
func Excess(errors []float32, width int, threshold float64) template.URL {
	return paint(errors, width, []color.Color{color.RGBA{0xd7, 0x30, 0x1f, 255}, color.RGBA{0x1f, 0x5f, 0xd0, 255}}, func(v float64) int {
		switch {
		case v > threshold:
			return 0
		case v < -threshold:
			return 1
		}
		return -1
	})
}
