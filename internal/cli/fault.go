package cli

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

// describeFault gives the file and line of a fault in an object, and quotes the text with a caret under the place.
func describeFault(object manifest.Object, err error) string {
	fault, placed := errors.AsType[*model.Error](err)
	if !placed {
		return fmt.Sprintf("%s: %.1500v", object.Source, err)
	}
	text := fmt.Sprintf("%s: %.1500v", object.Locate(fault.Field), err)
	if fault.Column == 0 {
		return text
	}
	const context = 45 // characters on each side, so that the quote fits a wide terminal
	line := []rune(strings.Map(printable, fault.Quote))
	at := min(fault.Column-1, len(line))
	before := string(line[max(0, at-context):at])
	after := string(line[at:min(len(line), at+context)])
	if at > context {
		before = "..." + before
	}
	if at+context < len(line) {
		after += "..."
	}
	return fmt.Sprintf("%s\n  %s%s\n  %s^", text, before, after, strings.Repeat(" ", columns(before)))
}

func printable(r rune) rune {
	if unicode.IsGraphic(r) {
		return r
	}
	return ' '
}

// columns is the width of a text on a terminal.
func columns(text string) (count int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			count += 2
		case !unicode.Is(unicode.Mn, r):
			count++
		}
	}
	return count
}
