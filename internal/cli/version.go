package cli

import (
	"cmp"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// release is set by the linker in make dist.
var release string

func version() string {
	if info, found := debug.ReadBuildInfo(); found && release == "" && info.Main.Version != "(devel)" {
		return cmp.Or(info.Main.Version, "dev")
	}
	return cmp.Or(release, "dev")
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version of this program and of its checker",
		Example: "  hyperbarrier version",
		Args:    cobra.NoArgs,
		Run: func(command *cobra.Command, _ []string) {
			command.Printf("hyperbarrier %s (checker %s, proof format %d, %s/%s)\n", version(), proof.CheckerVersion, proof.Format, runtime.GOOS, runtime.GOARCH)
		},
	}
}
