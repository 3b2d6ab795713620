package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/explain/reading"
)

// printReading shows an object as it was understood, if asked. One that is invalid has no reading, and its verdict says why.
func (v *verifier) printReading(command *cobra.Command, object manifest.Object) {
	out := command.OutOrStdout()
	if *v.output != "text" {
		out = command.ErrOrStderr()
	}
	var parts []reading.Part
	var err error
	switch {
	case !v.explain || object.Invalid != nil:
		return
	case object.Search != nil:
		parts, err = reading.OfSearch(&object.Search.Spec)
	default:
		parts, err = reading.OfVerification(&object.Verification.Spec)
	}
	if err != nil {
		return
	}
	fmt.Fprintf(out, "%s reads as:\n", strings.Map(printable, object.Name()))
	width := 0
	for _, part := range parts {
		width = max(width, len(part.Name+":"))
	}
	for _, part := range parts {
		heading := part.Name + ":"
		for _, line := range part.Lines {
			fmt.Fprintf(out, "  %-*s %s\n", width, heading, line)
			heading = ""
		}
	}
}
