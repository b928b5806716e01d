package report

import (
	"bytes"
	_ "embed"
	"html/template"
	"regexp"
	"strings"
)

// A Page is a whole report. All of its text is escaped when it is rendered.
type Page struct {
	Kind, Subject           string
	Headline, Detail, Scope string
	Ranking                 []Bar
	Facts                   []Fact
	Tables                  []Table
	Terrain                 Terrain
	Sections                []Section
	Method                  []string // paragraphs
	Version                 string
}

// A Bar is one method in the ranking.
type Bar struct {
	Name, About, Value string
	Percent            float64 // of the longest bar
	Best               bool
}

// A Fact describes the input.
type Fact struct{ Name, Value string }

// A Table holds groups of rows under one set of headings.
type Table struct {
	Title, Caption string
	Heads          []string // the first is over the rows' names
	Groups         []Group
}

// A Group is the rows of one round trip. Its title may be empty.
type Group struct {
	Title string
	Rows  []Row
}

// A Row is one DEM's figures. Best marks the first of them.
type Row struct {
	Name    string
	Figures []string
	Best    bool
}

// Terrain shows the whole reference.
type Terrain struct {
	Frame
	Relief, Slope template.URL
	SlopeCaption  string
	SlopeKey      []Swatch
	// FlipX and FlipY turn every picture of a raster that is not stored from its north-west corner.
	FlipX, FlipY bool
}

// A Section holds the figures of one round trip or comparison.
type Section struct {
	Title string

	Threshold string
	ErrorMaps []Panel
	Place     Box // of the hillshades on the terrain

	Shaded     Frame
	Hillshades []Panel

	Contoured         Frame
	ContourStep       string
	ReferenceContours string // an SVG path
	Contours          []Panel
}

// A Panel is one picture in a row of them.
type Panel struct {
	Name, Note string
	Image      template.URL
	Blocky     bool     // its cells are shown as they are
	Lines      string   // an SVG path
	Between    []string // SVG paths
}

// A Box is a rectangle in the cells of a [Frame].
type Box struct{ X, Y, Width, Height int }

// A Frame is the size of a picture in cells, its shape on the ground, and its scale bar.
type Frame struct {
	Width, Height int
	Aspect        float64 // width over height
	Scale         string
	ScalePercent  float64
}

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	style string

	// flag finds an option in a sentence, with its value.
	flag = regexp.MustCompile(`--truth|--[a-z]+ (mean|point|smooth|classic|adaptive|[0-9]+(\.[0-9]+)?)`)
)

// code sets the options that a text names in monospace, and escapes all of it.
func code(text string) template.HTML {
	return template.HTML(flag.ReplaceAllString(template.HTMLEscapeString(text), "<code>$0</code>"))
}

// Render returns the page as UTF-8.
func (p Page) Render() ([]byte, error) {
	layout, err := template.New("page").Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(style) },
		"code":  code,
		"steps": func(cells int) int { return (cells - 1) * pathUnit },
	}).Parse(pageText)
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	err = layout.Execute(&page, p)
	return []byte(strings.ToValidUTF8(page.String(), "\uFFFD")), err
}
