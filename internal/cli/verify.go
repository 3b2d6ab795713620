package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/local"
	"hyperbarrier.dev/hyperbarrier/internal/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
	"hyperbarrier.dev/hyperbarrier/internal/sdp"
	"hyperbarrier.dev/hyperbarrier/internal/search"
	"hyperbarrier.dev/hyperbarrier/internal/sos"
	"hyperbarrier.dev/hyperbarrier/internal/status"
	"hyperbarrier.dev/hyperbarrier/internal/task"
)

type verifier struct {
	timeout  time.Duration
	proofDir string
	output   *string
	programs programFolder
	dense    bool
}

func newVerifyCommand() *cobra.Command {
	var v verifier
	command := &cobra.Command{
		Use:   "verify FILE|DIR|-...",
		Short: "Verify manifests in this process, with no cluster",
		Long: `Verify manifests in this process, with no cluster.

Exit code: 0 if every verdict is as expected; 2 if any input is invalid; otherwise 1 if any
verdict is contrary; otherwise 3, for Inconclusive.`,
		Example: "  hyperbarrier verify --proof-dir proofs config/samples/room-robustness.yaml",
		Args:    cobra.MinimumNArgs(1),
		RunE:    v.run,
	}
	command.Flags().DurationVar(&v.timeout, "timeout", time.Minute, "time for each manifest")
	command.Flags().StringVar(&v.proofDir, "proof-dir", "", "write each proof to `DIR`/NAME.proof.json")
	command.Flags().StringVar(&v.programs.path, "export-sdp", "", "write each semidefinite program to `DIR` in SDPA's sparse format")
	command.Flags().BoolVar(&v.dense, "export-dense", false, "with --export-sdp, also write the dense program that each sparse proof replaces")
	v.output = outputFlag(command, "text", "json", "yaml")
	return command
}

func (v *verifier) run(command *cobra.Command, paths []string) error {
	if v.timeout <= 0 {
		return errors.New("--timeout must be positive")
	}
	// A file that cannot be read does not stop the others.
	objects, unreadable := manifest.Read(paths, command.InOrStdin())
	if len(objects) == 0 {
		return cmp.Or(unreadable, errors.New("nothing to verify: found no HyperVerification or BarrierSearch"))
	}
	if err := v.prepareProofDir(objects); err != nil {
		return err
	}
	var codes []exitCode
	for _, object := range objects {
		code, err := v.verify(command.Context(), object)
		if err = cmp.Or(err, v.programs.failure); err != nil {
			return err
		}
		if codes = append(codes, code); *v.output == "text" {
			printText(command.OutOrStdout(), object)
		}
	}
	if err := errors.Join(unreadable, printList(command.OutOrStdout(), *v.output, objects)); err != nil {
		return err
	}
	for _, code := range []exitCode{exitInvalid, exitContrary, exitInconclusive} {
		if slices.Contains(codes, code) {
			return code
		}
	}
	return nil
}

func (v *verifier) prepareProofDir(objects []manifest.Object) error {
	if v.proofDir == "" {
		return nil
	}
	source := map[string]string{}
	for _, object := range objects {
		if hv := object.Verification; hv != nil && object.Invalid == nil {
			if earlier, taken := source[hv.Name]; taken {
				return fmt.Errorf("%s and %s both have the name %q, so one proof would overwrite the other", earlier, object.Source, hv.Name)
			}
			source[hv.Name] = object.Source
		}
	}
	return os.MkdirAll(v.proofDir, 0o755)
}

// verify fills in an object's status.
func (v *verifier) verify(interrupt context.Context, object manifest.Object) (exitCode, error) {
	ctx, cancel := context.WithTimeout(interrupt, v.timeout)
	defer cancel()
	if v.programs.path != "" {
		ctx = sos.Exporting(ctx, sos.Exporter{Dense: v.dense, Write: func(kind string, problem *sdp.Problem) { v.programs.write(object.Name(), kind, problem) }})
	}
	if object.Search != nil {
		return runSearch(ctx, object), interrupt.Err()
	}
	hv := object.Verification
	var conclusion *plan.Conclusion
	var counts v1alpha1.SearchCounts
	if object.Invalid != nil {
		conclusion = plan.Invalid(object.Invalid)
	} else {
		conclusion, counts = local.Verify(ctx, &hv.Spec)
	}
	if err := interrupt.Err(); err != nil {
		return 0, err
	}
	status.Conclude(hv, conclusion, counts, time.Now())
	switch conclusion.Verdict {
	case v1alpha1.Invalid:
		return exitInvalid, nil
	case v1alpha1.Inconclusive:
		return exitInconclusive, nil
	case cmp.Or(hv.Spec.Expect, v1alpha1.Verified):
		return 0, v.writeProof(hv.Name, conclusion.Proof)
	default:
		return exitContrary, v.writeProof(hv.Name, conclusion.Proof)
	}
}

func runSearch(ctx context.Context, object manifest.Object) exitCode {
	result := task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: fmt.Sprint(object.Invalid)}
	if object.Invalid == nil {
		result = search.Run(ctx, &object.Search.Spec)
	}
	status.EndSearch(object.Search, result, nil, time.Now())
	switch result.Outcome {
	case v1alpha1.OutcomeFound:
		return 0
	case v1alpha1.OutcomeInvalid:
		return exitInvalid
	default:
		return exitInconclusive
	}
}

func (v *verifier) writeProof(name string, p *proof.Proof) error {
	if v.proofDir == "" {
		return nil
	}
	document, err := proof.Marshal(p)
	if err != nil {
		return err
	}
	return writeWhole(filepath.Join(v.proofDir, name+".proof.json"), document)
}

// writeWhole renames a finished file into place, so that no half-written one is left.
func writeWhole(path string, content []byte) error {
	partial := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%d.partial", os.Getpid()))
	defer os.Remove(partial)
	if err := os.WriteFile(partial, content, 0o644); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
