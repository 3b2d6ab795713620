package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
	"hyperbarrier.dev/hyperbarrier/internal/solve/sos"
)

type verifier struct {
	runner
	diagnostics     diagnostics
	proofDir, junit string
	output          *string
	programs        programFolder
	dense, explain  bool
	listsSearches   bool
}

func newVerifyCommand() *cobra.Command {
	var v verifier
	command := &cobra.Command{
		Use:   "verify FILE|DIR|-...",
		Short: "Verify manifests in this process, with no cluster",
		Long: `Verify manifests in this process, with no cluster.

Exit code: 0 if every verdict is as expected; 2 if any input is invalid; otherwise 1 if any
verdict is contrary; otherwise 3, for Inconclusive.`,
		Example: `  hyperbarrier verify plant.yaml
  hyperbarrier verify --proof-dir proofs --junit results.xml suite/`,
		Args: cobra.MinimumNArgs(1),
		RunE: v.runAll,
	}
	v.addFlags(command)
	command.Flags().StringVar(&v.proofDir, "proof-dir", "", "write each proof to `DIR`/NAME.proof.json")
	command.Flags().StringVar(&v.junit, "junit", "", "write the results to `FILE` as JUnit XML")
	command.Flags().StringVar(&v.programs.path, "export-sdp", "", "write each semidefinite program to `DIR` in SDPA's sparse format")
	command.Flags().BoolVar(&v.dense, "export-dense", false, "with --export-sdp, also write the dense program that each sparse proof replaces")
	command.Flags().BoolVar(&v.explain, "explain", false, "first print each manifest as it was understood, fully bracketed")
	command.Flags().BoolVar(&v.listsSearches, "searches", false, "after an Inconclusive, list each search and why it failed")
	v.output = outputFlag(command, "text", "json", "yaml")
	return v.diagnostics.around(promptly(command))
}

// readManifests says on standard error what it skips that may have been meant to be verified.
func readManifests(command *cobra.Command, paths ...string) ([]manifest.Object, error) {
	note := func(text string) { command.PrintErrln("note:", text) }
	return manifest.Reader{Stdin: command.InOrStdin(), Note: note}.Read(paths)
}

var errNothing = errors.New("nothing to verify: found no HyperVerification or BarrierSearch")

func (v *verifier) runAll(command *cobra.Command, paths []string) error {
	ctx := command.Context()
	out := newScreen(command.OutOrStdout())
	// A file that cannot be read does not stop the others.
	objects, unreadable := readManifests(command, paths...)
	if len(objects) == 0 {
		unreadable = cmp.Or(unreadable, errNothing)
		return errors.Join(unreadable, writeJUnit(ctx, v.junit, nil, unreadable))
	}
	if err := v.prepareFolders(objects); err != nil {
		return err
	}
	if *v.output != "text" && *v.progress == progressAuto && newScreen(command.ErrOrStderr()).columns == 0 {
		*v.progress = progressNone // a script may read both streams as one
	}
	var outcomes []outcome
	for _, object := range objects {
		v.printReading(command, object)
		observed := v.diagnostics.attach(v.exporting(ctx, object.Name()), object.Name())
		o, err := v.run(observed, command.ErrOrStderr(), object)
		if err != nil {
			return err
		}
		outcomes = append(outcomes, o)
		if *v.output == "text" {
			printText(out, o, v.listsSearches)
		}
		if err := cmp.Or(v.writeProof(ctx, command.ErrOrStderr(), o), v.programs.fault()); err != nil {
			return err
		}
	}
	if *v.output == "text" && len(outcomes) > 1 {
		printSummary(out, outcomes)
	}
	if err := errors.Join(unreadable, printList(out, *v.output, objects), writeJUnit(ctx, v.junit, outcomes, unreadable)); err != nil {
		return err
	}
	for _, code := range []exitCode{exitInvalid, exitContrary, exitInconclusive} {
		if slices.ContainsFunc(outcomes, func(o outcome) bool { return o.code == code }) {
			return code
		}
	}
	return nil
}

func (v *verifier) exporting(ctx context.Context, name string) context.Context {
	if v.programs.path == "" {
		return ctx
	}
	return sos.Exporting(ctx, sos.Exporter{Dense: v.dense, Write: func(kind string, problem *sdp.Problem) { v.programs.write(ctx, name, kind, problem) }})
}

// prepareFolders fails before any search if a result could not be kept.
func (v *verifier) prepareFolders(objects []manifest.Object) error {
	source := map[string]string{}
	for _, object := range objects {
		if hv := object.Verification; hv != nil && object.Invalid == nil && v.proofDir != "" {
			if earlier, taken := source[hv.Name]; taken {
				return fmt.Errorf("%s and %s both have the name %q, so one proof would overwrite the other", earlier, object.Source, hv.Name)
			}
			source[hv.Name] = object.Source
		}
	}
	return errors.Join(os.MkdirAll(cmp.Or(v.proofDir, "."), 0o755), os.MkdirAll(filepath.Dir(v.junit), 0o755))
}

// admitProof compiles the manifest again only for a file that needs more than the least room.
func admitProof(object manifest.Object, document []byte) error {
	fault := proof.Room(1).Admit(document)
	if fault == nil {
		return nil
	}
	if problem, err := compile(object); err == nil {
		return proof.RoomFor(problem).Admit(document)
	}
	return fault
}

func (v *verifier) writeProof(ctx context.Context, errOut io.Writer, o outcome) error {
	if v.proofDir == "" || o.proof == nil {
		return nil
	}
	document, err := proof.Marshal(o.proof)
	if err != nil {
		return err
	}
	if err := admitProof(o.Object, document); err != nil {
		fmt.Fprintf(errOut, "note: %s was checked in memory, and check will refuse its file: %v\n", o.Name(), err)
	}
	return writeWhole(ctx, filepath.Join(v.proofDir, o.Name()+".proof.json"), document)
}
