package cli

import (
	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/core/automaton"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
)

func newAutomatonCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "automaton FORMULA",
		Short:   "Print the Büchi automaton of an LTL formula",
		Example: "  hyperbarrier automaton -o dot 'G (request -> F grant)'",
		Args:    cobra.ExactArgs(1),
	}
	output := outputFlag(command, "hoa", "dot")
	command.RunE = func(command *cobra.Command, args []string) error {
		formula, err := model.Propositional(args[0])
		if err != nil {
			return err
		}
		for _, warning := range formula.Warnings {
			command.PrintErrln("Warning: " + warning)
		}
		a, err := automaton.Translate(command.Context(), formula.Body)
		if err != nil {
			return err
		}
		if a, err = a.StateBased(command.Context()); err != nil {
			return err
		}
		if *output == "dot" {
			command.Print(a.DOT(formula.Names))
		} else {
			command.Print(a.HOA(formula.Names))
		}
		return nil
	}
	return command
}
