package evidence

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/interval"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/covers"
)

func coverOf(problem *model.Problem, argument *proof.Argument) (*v1alpha1.Cover, error) {
	if argument.Cover == nil {
		return nil, nil
	}
	layout, err := covers.Read(problem, argument)
	if err != nil {
		return nil, err
	}
	shown := &v1alpha1.Cover{Tubes: int32(layout.Tubes()), Cells: int32(len(layout.Grid.Leaves)), LongestPlan: int32(layout.LongestPlan())}
	for _, v := range layout.States {
		shown.States = append(shown.States, problem.Name(v))
	}
	for k, side := range layout.Grid.Hull() {
		shown.Within = append(shown.Within, shown.States[k]+" in "+roundedOut(side))
	}
	if layout.Rest != nil {
		shown.Rest = problem.FormatSet(layout.Rest.Set)
	}
	return shown, nil
}

// roundedOut writes an interval with ends that are right to about a thousandth of its width.
func roundedOut(x interval.Float) string {
	const digits = 3
	if x.Low == x.High {
		return fmt.Sprintf("[%g, %g]", x.Low, x.High)
	}
	places := digits - int(math.Ceil(math.Log10(x.High-x.Low)))
	scale := math.Pow10(places)
	write := func(units float64) string {
		text := strconv.FormatFloat(units/scale, 'f', max(places, 0), 64)
		short, _ := strconv.ParseFloat(text, 64) // it was just written
		return strconv.FormatFloat(short+0, 'g', -1, 64)
	}
	return "[" + write(math.Floor(x.Low*scale)) + ", " + write(math.Ceil(x.High*scale)) + "]"
}

// CoverLines words a cover. The first line is a heading for the others.
func CoverLines(c *v1alpha1.Cover) []string {
	heading := counted(c.Tubes, "tube") + " from the starts"
	if c.Cells > 0 {
		heading += " and " + counted(c.Cells, "cell")
	}
	lines := []string{heading + ", followed for up to " + counted(c.LongestPlan, "step")}
	if len(c.States) > 0 {
		lines = append(lines, "tracks: "+strings.Join(c.States, ", "))
	}
	if len(c.Within) > 0 {
		lines = append(lines, "cells:  "+strings.Join(c.Within, " && "))
	}
	if c.Rest != "" {
		lines = append(lines, "until:  "+c.Rest)
	}
	return lines
}

func counted(count int32, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
