package cli

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/search"
)

func newSolveCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "solve SPEC...", Short: "Run one BarrierSearch: the entry point of a solver pod", Args: cobra.MinimumNArgs(1),
		Long: "Run one BarrierSearch. Its spec is JSON, which may be gzipped and split over several files.",
	}
	terminationLog := command.Flags().String("termination-log", corev1.TerminationMessagePathDefault, "`FILE` for the result's summary")
	command.RunE = func(command *cobra.Command, args []string) error {
		var document []byte
		for _, path := range args {
			part, err := os.ReadFile(path)
			if err != nil {
				return err
			}
			document = append(document, part...)
		}
		if expanded, err := store.Expand(document); err == nil {
			document = expanded
		}
		var spec v1alpha1.BarrierSearchSpec
		if err := json.Unmarshal(document, &spec); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		result := search.Run(command.Context(), &spec)
		// An evicted pod has no outcome: it fails, and its Job runs another.
		if err := command.Context().Err(); err != nil {
			return err
		}
		command.Printf("%s: %s\n", result.Outcome, result.Message)
		message, err := solverpod.Send(result, command.OutOrStdout())
		if err != nil {
			return err
		}
		return os.WriteFile(*terminationLog, message, 0o644)
	}
	return command
}
