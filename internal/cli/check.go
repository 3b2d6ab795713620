package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/proof"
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
	command.RunE = func(command *cobra.Command, args []string) error {
		object, document, err := readClaim(command, c, args)
		if err != nil {
			return err
		}
		hv := object.Verification
		problem, err := plan.Compile(&hv.Spec)
		if err = cmp.Or(object.Invalid, err); err != nil {
			return fmt.Errorf("%s: %w", object.Source, err)
		}
		p, err := proof.Unmarshal(document)
		if err != nil {
			return fmt.Errorf("%s: %w", args[len(args)-1], err)
		}
		shown, verdict := "holds", v1alpha1.Verified
		if p.Refutes() {
			shown, verdict = "fails", v1alpha1.Violated
		}
		if err = proof.Check(command.Context(), problem, p); err == nil && cmp.Or(hv.Status.Verdict, verdict) != verdict {
			err = fmt.Errorf("it shows that the formula %s, and the status says %s", shown, hv.Status.Verdict)
		}
		if err != nil {
			command.Printf("%s: the proof is rejected: %v\n", hv.Name, err)
			return exitContrary
		}
		command.Printf("%s: the proof is valid: the formula %s\n", hv.Name, shown)
		return nil
	}
	return command
}

// readClaim reads the verification and the proof file that the arguments name.
func readClaim(command *cobra.Command, c *cluster, args []string) (object manifest.Object, document []byte, err error) {
	source := args[len(args)-1]
	name, inCluster := objectName(source)
	if _, err := os.Stat(source); len(args) == 1 && err == nil && !inCluster {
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
		object = manifest.Object{Source: source, Verification: hv}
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
	if len(objects) > 1 {
		objects = slices.DeleteFunc(objects, func(o manifest.Object) bool { return o.Verification.Name != name })
	}
	if len(objects) != 1 {
		return manifest.Object{}, fmt.Errorf("%s must hold one HyperVerification, or one named %q", path, name)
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
