// Package cli is the command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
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
	root := newRoot()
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

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "hyperbarrier",
		Short: "Prove or refute HyperLTL properties of discrete-time systems",
		Example: `  hyperbarrier init opacity > plant.yaml
  hyperbarrier simulate plant.yaml
  hyperbarrier verify plant.yaml
  hyperbarrier report plant.yaml -o plant.html`,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	if strings.HasPrefix(filepath.Base(os.Args[0]), "kubectl-") {
		root.Annotations = map[string]string{cobra.CommandDisplayNameAnnotation: "kubectl hyperbarrier"}
	}
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, command.CommandPath())
	})
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, command := range commands {
			command.GroupID = title
			root.AddCommand(withUsage(command))
		}
	}
	group("Start here", newInitCommand(), promptly(newSimulateCommand()), newVerifyCommand(), promptly(newReportCommand()), promptly(newCheckCommand()))
	group("In a cluster", promptly(newTreeCommand()), promptly(newProofCommand()), newManagerCommand(), newSolveCommand())
	group("Tools", promptly(newAutomatonCommand()), promptly(newSDPCommand()), newSchemaCommand(), newVersionCommand())
	return root
}

// withUsage says which arguments a command takes when their number is wrong.
func withUsage(command *cobra.Command) *cobra.Command {
	if count := command.Args; count != nil {
		command.Args = func(command *cobra.Command, args []string) error {
			if err := count(command, args); err != nil {
				return fmt.Errorf("%w; usage: %s", err, command.UseLine())
			}
			return nil
		}
	}
	return command
}

// choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

// choiceFlag adds a flag whose default is its first word.
func choiceFlag(command *cobra.Command, name, short, usage string, words ...string) *string {
	c := &choice{words[0], words}
	command.Flags().VarP(c, name, short, usage+": "+strings.Join(words, ", "))
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // the flag has just been added
	return &c.value
}

func outputFlag(command *cobra.Command, formats ...string) *string {
	return choiceFlag(command, "output", "o", "output format", formats...)
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "word" }

func (c *choice) Set(value string) error {
	c.value = strings.ToLower(value)
	if !slices.Contains(c.allowed, c.value) {
		return fmt.Errorf("want one of %s", strings.Join(c.allowed, ", "))
	}
	return nil
}
