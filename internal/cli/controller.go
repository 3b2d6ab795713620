package cli

import (
	"bytes"
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/covers"
)

// writeController writes the table of a checked proof.
func writeController(command *cobra.Command, path string, problem *model.Problem, p *proof.Proof) error {
	argument := cmp.Or(p.Holds, p.Negation)
	switch {
	case argument == nil || len(argument.Witnesses) == 0:
		return errors.New("--controller: the proof has no witness, and so no controller")
	case !argument.IsTabled():
		return errors.New("--controller: the proof has no table; its controller is the formula that verify prints as the witness")
	}
	problem, err := p.Extend(problem)
	if err != nil {
		return err
	}
	if p.Refutes() {
		problem = problem.Negated()
	}
	layout, err := covers.Read(problem, argument)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := layout.WriteTable(&text); err != nil {
		return err
	}
	if err := writeWhole(command.Context(), path, text.Bytes()); err != nil {
		return err
	}
	command.Printf("Wrote the controller to %s.\n", path)
	return nil
}
