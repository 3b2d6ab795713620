package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/internal/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
)

func newCheckCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "check MANIFEST PROOF",
		Short:   "Check a proof exactly, without searching",
		Long:    "Check a proof exactly, without searching.\n\nExit code: 0 if the proof is valid for the manifest, 1 if not, 2 on unreadable input.",
		Example: "  hyperbarrier check config/samples/room-robustness.yaml proofs/room-robustness.proof.json",
		Args:    cobra.ExactArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			object, err := verificationFor(args[0], args[1], command.InOrStdin())
			if err != nil {
				return err
			}
			problem, err := plan.Compile(&object.Verification.Spec)
			if object.Invalid != nil {
				err = object.Invalid
			}
			if err != nil {
				return fmt.Errorf("%s: %w", object.Source, err)
			}
			p, err := readProof(args[1])
			if err != nil {
				return fmt.Errorf("%s: %w", args[1], err)
			}
			if err := proof.Check(command.Context(), problem, p); err != nil {
				command.Printf("%s: the proof is rejected: %v\n", object.Verification.Name, err)
				return exitContrary
			}
			shown := "holds"
			if p.Refutes() {
				shown = "fails"
			}
			command.Printf("%s: the proof is valid: the formula %s\n", object.Verification.Name, shown)
			return nil
		},
	}
}

// verificationFor picks the only verification in a manifest, or the one that the proof is named after.
func verificationFor(path, proofPath string, stdin io.Reader) (manifest.Object, error) {
	objects, err := manifest.Read([]string{path}, stdin)
	if err != nil {
		return manifest.Object{}, err
	}
	objects = slices.DeleteFunc(objects, func(o manifest.Object) bool { return o.Verification == nil })
	if len(objects) > 1 {
		objects = slices.DeleteFunc(objects, func(o manifest.Object) bool { return o.Verification.Name+".proof.json" != filepath.Base(proofPath) })
	}
	if len(objects) != 1 {
		return manifest.Object{}, fmt.Errorf("%s must hold one HyperVerification, or one with the NAME of NAME.proof.json", path)
	}
	return objects[0], nil
}

func readProof(path string) (*proof.Proof, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	document, err := io.ReadAll(io.LimitReader(file, proof.MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return proof.Unmarshal(document)
}
