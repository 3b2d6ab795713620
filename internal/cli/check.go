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
	"strings"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/core/model"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/smtlib"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
)

func newCheckCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check MANIFEST PROOF | MANIFEST hv/NAME | NAME",
		Short: "Check a proof exactly, without searching",
		Long: `Check a proof exactly, without searching. The proof is a file, or that of a verification in a cluster.
With a name alone, the spec and the verdict come from the cluster too.

Exit code: 0 if the proof is valid for the manifest, 1 if not, 2 on unreadable input.`,
		Example: `  hyperbarrier check config/samples/room-robustness.yaml proofs/room-robustness.proof.json
  hyperbarrier check -n plant room-robustness`,
		Args: cobra.RangeArgs(1, 2),
	}
	c := clusterFlags(command)
	scripts := command.Flags().String("smtlib", "", "also write each obligation to `DIR`, for an SMT solver to confirm as unsat")
	command.RunE = func(command *cobra.Command, args []string) error {
		object, document, err := readClaim(command, c, args)
		if err != nil {
			return err
		}
		hv := object.Verification
		problem, err := plan.Compile(&hv.Spec)
		if err = cmp.Or(object.Invalid, err); err != nil {
			return errors.New(describeFault(object, err))
		}
		p, err := proof.Unmarshal(document)
		if err != nil {
			return fmt.Errorf("%s: %w", args[len(args)-1], err)
		}
		if *scripts != "" {
			if err := writeScripts(command, *scripts, problem, p); err != nil {
				return err
			}
		}
		if err := checkClaim(command.Context(), problem, p, hv.Status.Verdict); err != nil {
			if command.Context().Err() == nil {
				command.Printf("%s: the proof is rejected: %v\n", hv.Name, err)
			}
			return exitContrary
		}
		command.Printf("%s: the proof is valid: the formula %s\n", hv.Name, shown(p))
		return nil
	}
	return command
}

func shown(p *proof.Proof) string {
	if p.Refutes() {
		return "fails"
	}
	return "holds"
}

// checkClaim checks a proof, and that it gives the verdict that a status claims, if any.
func checkClaim(ctx context.Context, problem *model.Problem, p *proof.Proof, claimed v1alpha1.Verdict) error {
	verdict := v1alpha1.Verified
	if p.Refutes() {
		verdict = v1alpha1.Violated
	}
	if err := proof.Check(ctx, problem, p); err != nil || cmp.Or(claimed, verdict) == verdict {
		return err
	}
	return fmt.Errorf("it shows that the formula %s, and the status says %s", shown(p), claimed)
}

// writeScripts stops at a fault in the proof's shape, which the check then names.
func writeScripts(command *cobra.Command, folder string, problem *model.Problem, p *proof.Proof) error {
	if earlier, _ := filepath.Glob(filepath.Join(folder, "obligation-*.smt2")); len(earlier) > 0 {
		return fmt.Errorf("%s holds the obligations of another check; name an empty folder", folder)
	}
	count, failure := 0, os.MkdirAll(folder, 0o755)
	for obligation, fault := range p.Obligations(command.Context(), problem) {
		if fault != nil || failure != nil {
			break
		}
		count++
		failure = writeWhole(command.Context(), filepath.Join(folder, fmt.Sprintf("obligation-%04d.smt2", count)), []byte(smtlib.Script(problem, obligation)))
	}
	if failure == nil {
		command.Printf("Wrote %d obligations to %s.\n", count, folder)
	}
	return failure
}

// readClaim reads the verification and the proof file that the arguments name.
func readClaim(command *cobra.Command, c *cluster, args []string) (object manifest.Object, document []byte, err error) {
	source := args[len(args)-1]
	name, inCluster := objectName(source)
	if len(args) == 1 && exists(source) && !inCluster {
		return object, nil, fmt.Errorf("%s is a file: give its proof too, or hv/NAME for an object in a cluster", source)
	}
	if len(args) == 2 {
		if object, err = verificationFor(args[0], strings.TrimSuffix(filepath.Base(name), ".proof.json"), command.InOrStdin()); err != nil {
			return object, nil, err
		}
		if !inCluster {
			document, err = readProof(source)
			return object, document, err
		}
	}
	hv, err := c.verification(command.Context(), source)
	if err != nil {
		return object, nil, err
	}
	if len(args) == 1 {
		object = manifest.Stored(source, hv)
	}
	document, err = c.proof(command.Context(), hv)
	return object, document, err
}

// verificationFor picks the only verification in a manifest, or the one with the given name.
func verificationFor(path, name string, stdin io.Reader) (manifest.Object, error) {
	objects, err := manifest.Read([]string{path}, stdin)
	if err != nil {
		return manifest.Object{}, err
	}
	objects = slices.DeleteFunc(objects, func(o manifest.Object) bool { return o.Verification == nil })
	var names []string
	for _, object := range objects {
		names = append(names, object.Name())
	}
	if len(objects) > 1 {
		objects = slices.DeleteFunc(objects, func(o manifest.Object) bool { return o.Name() != name })
	}
	if len(objects) != 1 {
		return manifest.Object{}, fmt.Errorf("%s must hold one HyperVerification, or just one named %q; it has %.300s", path, name, cmp.Or(strings.Join(names, ", "), "none"))
	}
	return objects[0], nil
}

func readProof(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, proof.MaxBytes+1))
}
