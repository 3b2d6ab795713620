package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/solverpod"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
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
		relaxCollector()
		out := command.OutOrStdout()
		// The log is closed before the result is written, so that their lines cannot mix.
		spans := trace.NewLog(out)
		result := local.Search(spans.Attach(command.Context(), "solve"), cmp.Or(string(spec.Task), "search"), &spec)
		spans.Close()
		// An evicted pod has no outcome: it fails, and its Job runs another.
		if err := command.Context().Err(); err != nil {
			return err
		}
		logEnd(out, result)
		message, err := solverpod.Send(result, out)
		if err != nil {
			return err
		}
		return os.WriteFile(*terminationLog, message, 0o644)
	}
	return command
}

// logEnd words a result for people. The manager reads the same log, so no line is long, or can start as those of a result do.
func logEnd(log io.Writer, result task.Result) {
	const mostRunes = 8000 // at most half of the longest line that the manager reads
	fmt.Fprintf(log, "%s: %.*s\n", result.Outcome, mostRunes, strings.Map(printable, result.Message))
	if result.Stack != "" {
		paragraphs{log}.print(fmt.Sprintf("%.*s", mostRunes, strings.TrimSpace(result.Stack)))
	}
}
