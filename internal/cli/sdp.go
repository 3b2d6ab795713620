package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
)

// sdpReport is in SDPA's convention. It has an objective only at or near an optimum.
type sdpReport struct {
	Status     sdp.Status `json:"status"`
	Objective  *float64   `json:"objective,omitempty"`
	Iterations int        `json:"iterations"`
}

func newSDPCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "sdp FILE.dat-s",
		Short:   "Solve a semidefinite program in SDPA's sparse format",
		Example: "  hyperbarrier sdp -o json theta2.dat-s",
		Args:    cobra.ExactArgs(1),
	}
	output := outputFlag(command, "text", "json")
	command.RunE = func(command *cobra.Command, args []string) error {
		file, err := os.Open(args[0])
		if err != nil {
			return err
		}
		defer file.Close()
		problem, err := sdp.ReadSDPA(file)
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		solution, err := sdp.Solve(command.Context(), problem, sdp.Options{})
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		status, objective := solution.SDPA()
		report := sdpReport{Status: status, Iterations: solution.Iterations}
		if status == sdp.Optimal || status == sdp.NearOptimal {
			report.Objective = &objective
		}
		if *output == "json" {
			return jsonEncoder(command.OutOrStdout()).Encode(report)
		}
		command.Printf("status: %s\niterations: %d\n", status, report.Iterations)
		if report.Objective != nil {
			command.Printf("objective: %.9g\n", objective)
		}
		return nil
	}
	return command
}
