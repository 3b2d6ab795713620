package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/api/schema"
	"hyperbarrier.dev/hyperbarrier/internal/cli/starter"
)

var shortKinds = map[string]string{"determinism": "observational-determinism", "controller": "controller-synthesis", "synthesis": "controller-synthesis"}

func newInitCommand() *cobra.Command {
	kinds := strings.Join(starter.Kinds(), ", ")
	return &cobra.Command{
		Use:       "init KIND",
		Short:     "Print a commented manifest to start from",
		Long:      "Print a commented manifest that verifies as it stands. The kinds are " + kinds + ".",
		Example:   "  hyperbarrier init opacity > plant.yaml\n  hyperbarrier init robustness | hyperbarrier verify -",
		ValidArgs: starter.Kinds(),
		RunE: func(command *cobra.Command, args []string) error {
			kind := strings.ToLower(strings.Join(args, "-"))
			text, known := starter.Manifest(cmp.Or(shortKinds[kind], kind))
			if !known {
				return fmt.Errorf("name one of the kinds: %s", kinds)
			}
			command.Print(text)
			return nil
		},
	}
}

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON schema of both kinds, for an editor",
		Example: `  hyperbarrier schema > hyperbarrier.schema.json
  # then, as the first line of a manifest:  # yaml-language-server: $schema=hyperbarrier.schema.json`,
		Args: cobra.NoArgs,
		Run:  func(command *cobra.Command, _ []string) { command.Print(schema.JSON) },
	}
}
