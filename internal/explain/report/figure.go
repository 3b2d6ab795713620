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
	p.BackgroundColor, p.X.Label.Text, p.Y.Label.Text = nil, across, up
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Tick.Marker = sans, sans, roundTicks{}
		axis.Color, axis.Tick.Color, axis.Tick.Label.Color, axis.Label.TextStyle.Color = grey, grey, grey, grey
		axis.Tick.Length, axis.Label.Padding = 3, 2
	}
	return p
}

// roundTicks marks about five multiples of 1, 2 or 5 times a power of ten, none closer than least.
type roundTicks struct{ least float64 }

func (t roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	rough := max((high-low)/6, t.least)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for k := math.Ceil(low / step); k*step <= high && len(ticks) < 10; k++ {
		ticks = append(ticks, plot.Tick{Value: k * step, Label: strconv.FormatFloat(k*step+0, 'g', 10, 64)})
	}
	return ticks
}

var (
	fixedSize  = regexp.MustCompile(`(?s)^.*?<svg [^>]*(viewBox="[^"]*")[^>]*>`)
	needlessly = regexp.MustCompile(`(\.\d\d)\d+([,LMZ"])`)
)

// drawn returns the plot as an element that takes the width of its place. The canvas escapes all text.
func drawn(p *plot.Plot, caption string, width, height vg.Length) (figure, error) {
	canvas := vgsvg.New(width, height)
	p.Draw(draw.Crop(draw.New(canvas), 0, -10, 0, -6))
	var text bytes.Buffer
	_, err := canvas.WriteTo(&text)
	svg := needlessly.ReplaceAllString(fixedSize.ReplaceAllString(text.String(), `<svg class="plot" role="img" $1>`), "$1$2")
	return figure{caption, template.HTML(svg)}, err
}
