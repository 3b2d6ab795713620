package cli

import (
	"cmp"
	"io"
	"os"
	"runtime"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"
)

// screen is an output that may be a terminal.
type screen struct {
	io.Writer
	// columns is 0 unless it is a terminal that knows escape sequences.
	columns  int
	coloured bool
}

func newScreen(out io.Writer) screen {
	const usualColumns = 80
	s := screen{Writer: out}
	file, isFile := out.(*os.File)
	// Of the consoles of Windows, only Windows Terminal reads escape sequences unasked.
	if !isFile || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" || runtime.GOOS == "windows" && os.Getenv("WT_SESSION") == "" {
		return s
	}
	s.columns, _, _ = term.GetSize(int(file.Fd()))
	if s.columns <= 0 {
		s.columns = usualColumns
	}
	s.coloured = os.Getenv("NO_COLOR") == ""
	return s
}

// abridged cuts a long formula short on a terminal, where it would push the verdict out of sight.
func (s screen) abridged(formula string) string {
	const mostLines = 4
	runes := []rune(formula)
	if s.columns == 0 || len(runes) <= mostLines*s.columns {
		return formula
	}
	kept := string(runes[:(mostLines-1)*s.columns])
	if space := strings.LastIndexByte(kept, ' '); space > 0 {
		kept = kept[:space] // a number that is cut would read as another
	}
	return kept + " ... (the rest is in -o yaml)"
}

// The terminal's codes for colours.
const red, green, yellow, usualColour = "31", "32", "33", "39"

var colours = map[string]string{"Verified": green, "Found": green, "Violated": red, "Invalid": red, "Failed": red, "Inconclusive": yellow, "TimedOut": yellow}

// paint colours a verdict or an outcome. Every word gains the same number of bytes, so columns stay aligned.
func paint[T ~string](s screen, word T) string {
	if !s.coloured {
		return string(word)
	}
	return "\x1b[1;" + cmp.Or(colours[string(word)], usualColour) + "m" + string(word) + "\x1b[0m"
}

func newTable(out io.Writer) *tabwriter.Writer {
	const gap = 3 // as in the tables of kubectl
	return tabwriter.NewWriter(out, 0, 0, gap, ' ', 0)
}
