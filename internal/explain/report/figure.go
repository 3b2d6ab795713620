package report

import (
	"bytes"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"regexp"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The colours are those of Okabe and Ito, which most colour-blind readers can tell apart.
var (
	blue, orange, green = color.NRGBA{0, 114, 178, 255}, color.NRGBA{230, 159, 0, 255}, color.NRGBA{0, 158, 115, 255}
	red, purple, grey   = color.NRGBA{213, 94, 0, 255}, color.NRGBA{204, 121, 167, 255}, color.NRGBA{98, 108, 122, 255}
	traceColours        = []color.NRGBA{blue, orange, green, purple}
)

// Sizes in points. Three narrow panels fill a row of the page, or two wide ones, or two slices.
const (
	narrowPanel, widePanel, panelHeight  vg.Length = 270, 340, 175
	sliceWidth, sliceHeight, stripHeight vg.Length = 320, 290, 90

	thinLine, edgeLine, markLine, runLine vg.Length = 1, 1.4, 1.5, 1.8
	dotRadius                             vg.Length = 2
	fontSize, tickLength, labelPadding    vg.Length = 10, 3, 2
	// The label of the last tick on each axis juts out of the plot.
	rightRoom, topRoom vg.Length = 10, 6
)

var dashed, dotted = []vg.Length{5, 2.5}, []vg.Length{1.5, 2.5}

// Opacities out of 255, of the runs behind the first, and of an area that others must show through.
const faintAlpha, areaAlpha = 60, 50

// The most characters under a figure.
const longestCaption, longestNote = 90, 200

func faded(c color.NRGBA, alpha uint8) color.NRGBA { return color.NRGBA{c.R, c.G, c.B, alpha} }

// key is one entry of a legend. Its style is a class of the page's style sheet.
type key struct {
	Style, Text string
	colour      color.NRGBA
}

// Colour gives the key's colour as CSS.
func (k key) Colour() string { return fmt.Sprintf("#%02x%02x%02x", k.colour.R, k.colour.G, k.colour.B) }

// figure is one plot. The user's names stand in its caption, where the page escapes them.
type figure struct {
	Caption string
	SVG     template.HTML
}

func newPlot(across, up string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text = across
	p.Y.Label.Text = up
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}
		axis.Label.TextStyle.Font = sans
		axis.Tick.Label.Font = sans
		axis.Tick.Marker = roundTicks{}
		axis.Color = grey
		axis.Tick.Color = grey
		axis.Tick.Label.Color = grey
		axis.Label.TextStyle.Color = grey
		axis.Tick.Length = tickLength
		axis.Label.Padding = labelPadding
	}
	return p
}

// roundTicks marks about five multiples of 1, 2 or 5 times a power of ten, none closer than least.
type roundTicks struct{ least float64 }

func (t roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	const (
		mostGaps  = 6
		mostTicks = 10 // far from 0, adding 1 to k may change nothing
		digits    = 10 // few enough to hide the rounding in k*step
	)
	rough := max((high-low)/mostGaps, t.least)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for k := math.Ceil(low / step); k*step <= high && len(ticks) < mostTicks; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: strconv.FormatFloat(k*step+0, 'g', digits, 64)}) // adding 0 turns -0 into 0
	}
	return ticks
}

var (
	fixedSize    = regexp.MustCompile(`(?s)^.*?<svg [^>]*(viewBox="[^"]*")[^>]*>`)
	longDecimals = regexp.MustCompile(`(\.\d\d)\d+([,LMZ"])`)
)

// drawn returns the plot as an element that takes the width of its place. The canvas escapes all text.
func drawn(p *plot.Plot, caption string, width, height vg.Length) (figure, error) {
	canvas := vgsvg.New(width, height)
	p.Draw(draw.Crop(draw.New(canvas), 0, -rightRoom, 0, -topRoom))
	var text bytes.Buffer
	_, err := canvas.WriteTo(&text)
	svg := fixedSize.ReplaceAllString(text.String(), `<svg class="plot" role="img" $1>`)
	svg = longDecimals.ReplaceAllString(svg, "$1$2")
	return figure{caption, template.HTML(svg)}, err
}
