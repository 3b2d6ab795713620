// Package cli is the command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// exitCode ends a command that has already said all that it has to.
type exitCode int

const (
	exitContrary     exitCode = 1
	exitInvalid      exitCode = 2
	exitInconclusive exitCode = 3
	exitInterrupted  exitCode = 130
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// Run carries out a command line and returns its exit code.
func Run(ctx context.Context, args []string, in io.Reader, out, errOut io.Writer) int {
	root := &cobra.Command{
		Use:           "hyperbarrier",
		Short:         "Prove HyperLTL properties of discrete-time polynomial systems",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(newVerifyCommand(), newCheckCommand(), newProofCommand(), newAutomatonCommand(), newSDPCommand(), newManagerCommand(), newSolveCommand())
	root.SetArgs(args)
	root.SetIn(in)
	root.SetOut(out)
	root.SetErr(errOut)
	err := root.ExecuteContext(ctx)
	var code exitCode
	switch {
	case err == nil:
	case ctx.Err() != nil:
		fmt.Fprintln(errOut, "interrupted")
		code = exitInterrupted
	case !errors.As(err, &code):
		fmt.Fprintln(errOut, "error:", err)
		code = exitInvalid
	}
	return int(code)
}

// choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

// outputFlag adds -o, whose default is the first format.
func outputFlag(command *cobra.Command, formats ...string) *string {
	c := &choice{formats[0], formats}
	command.Flags().VarP(c, "output", "o", "output format: "+strings.Join(formats, ", "))
	return &c.value
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "format" }

func (c *choice) Set(value string) error {
	if c.value = strings.ToLower(value); !slices.Contains(c.allowed, c.value) {
		return fmt.Errorf("want one of %s", strings.Join(c.allowed, ", "))
	}
	return nil
}
