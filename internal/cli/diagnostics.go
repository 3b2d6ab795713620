package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/search"
	"hyperbarrier.dev/hyperbarrier/internal/strategy"
	"hyperbarrier.dev/hyperbarrier/internal/trace"
)

// diagnostics are the flags that look into the search.
type diagnostics struct {
	tracePath, profilePath string
	without                []string

	recorder *trace.Recorder
	profile  bytes.Buffer
}

// around adds the flags. Their files are written once the command has ended in any way, also by an interrupt.
func (d *diagnostics) around(command *cobra.Command) *cobra.Command {
	command.Flags().StringVar(&d.tracePath, "trace", "", "write where the time went to `FILE`, as Chrome trace events")
	command.Flags().StringVar(&d.profilePath, "cpu-profile", "", "write a CPU profile to `FILE`, for go tool pprof")
	command.Flags().StringSliceVar(&d.without, "without", nil, "switch off each `STRATEGY` of a list with commas")
	_ = command.RegisterFlagCompletionFunc("without", cobra.FixedCompletions(search.Strategies(), cobra.ShellCompDirectiveNoFileComp)) // the flag has just been added
	run := command.RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := d.start(); err != nil {
			return err
		}
		ended := run(command, args)
		return cmp.Or(d.finish(context.WithoutCancel(command.Context())), ended)
	}
	return command
}

// start fails before any search if a name is wrong, or a file has no folder.
func (d *diagnostics) start() error {
	known := search.Strategies()
	for i := range d.without {
		name := strings.TrimSpace(d.without[i])
		if !slices.Contains(known, name) {
			return fmt.Errorf("--without: unknown strategy %q%s\nThe strategies are:\n  %s", name, model.Suggest(name, known), strings.Join(known, "\n  "))
		}
		d.without[i] = name
	}
	if err := errors.Join(os.MkdirAll(filepath.Dir(d.tracePath), 0o755), os.MkdirAll(filepath.Dir(d.profilePath), 0o755)); err != nil {
		return err
	}
	if d.tracePath != "" {
		d.recorder = trace.NewRecorder()
	}
	if d.profilePath != "" {
		return pprof.StartCPUProfile(&d.profile)
	}
	return nil
}

// attach returns the context in which to run one object.
func (d *diagnostics) attach(ctx context.Context, name string) context.Context {
	if d.recorder != nil {
		ctx = d.recorder.Attach(ctx, name)
	}
	return strategy.Without(ctx, d.without...)
}

func (d *diagnostics) finish(ctx context.Context) error {
	var unwritten error
	if d.profilePath != "" {
		pprof.StopCPUProfile()
		unwritten = writeWhole(ctx, d.profilePath, d.profile.Bytes())
	}
	if d.recorder == nil {
		return unwritten
	}
	document, err := d.recorder.Chrome()
	if err == nil {
		err = writeWhole(ctx, d.tracePath, document)
	}
	return errors.Join(unwritten, err)
}
