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

type checker struct {
	cluster   *cluster
	scriptDir string
	tablePath string
	expect    bool
}

func newCheckCommand() *cobra.Command {
	var c checker
	command := &cobra.Command{
		Use:   "check MANIFEST PROOF | MANIFEST hv/NAME | NAME",
		Short: "Check a proof exactly, without searching",
		Long: `Check a proof exactly, without searching. The proof is a file, or that of a verification in a cluster.
With a name alone, the spec and the verdict come from the cluster too.

Exit code: 0 if the proof is valid for the manifest, 1 if not, 2 on unreadable input.
A counterexample is a valid proof too, so a release gate wants --expect.`,
		Example: `  hyperbarrier check --expect config/samples/room-robustness.yaml proofs/room-robustness.proof.json
  hyperbarrier check -n plant room-robustness`,
		Args: cobra.RangeArgs(1, 2),
		RunE: c.run,
	}
	c.cluster = clusterFlags(command)
	command.Flags().StringVar(&c.scriptDir, "smtlib", "", "also write each obligation to `DIR`, for an SMT solver to confirm as unsat")
	command.Flags().StringVar(&c.tablePath, "controller", "", "also write the table of a valid proof's controller to `FILE`, as CSV")
	command.Flags().BoolVar(&c.expect, "expect", false, "also exit with 1 if a valid proof shows the opposite of the manifest's expect")
	return command
}

func (c *checker) run(command *cobra.Command, args []string) error {
	ctx := command.Context()
	object, readDocument, err := readClaim(command, c.cluster, args)
	if err != nil {
		return err
	}
	problem, err := compile(object)
	if err != nil {
		return err
	}
	room := proof.RoomFor(problem)
	document, err := readDocument(room)
	if err != nil {
		return err
	}
	p, err := room.Unmarshal(document)
	if err != nil {
		return fmt.Errorf("%s: %w", args[len(args)-1], err)
	}
	hv := object.Verification
	reject := func(fault error) error {
		if ctx.Err() == nil {
			command.Printf("%s: the proof is rejected: %v\n", hv.Name, fault)
		}
		return exitContrary
	}
	if c.scriptDir != "" {
		problem, err := p.Extend(problem)
		if err != nil {
			return reject(err)
		}
		obligations := p.Obligations(ctx, problem)
		// Scripts that are all unsat must mean that the claim is true, so a fault that they would not show stops them.
		if fault := cmp.Or(firstFault(ctx, obligations), checkStatus(p, hv.Status.Verdict)); fault != nil {
			return reject(fmt.Errorf("%w; no script is written, since none would show that", fault))
		}
		writer := smtlib.NewWriter(ctx, problem, p.Facts)
		count, err := writeScripts(ctx, c.scriptDir, writer, obligations)
		if err != nil {
			return err
		}
		command.Printf("Wrote %d obligations to %s.\n", count, c.scriptDir)
		if writer.InexactScripts > 0 {
			command.Printf("%d of them are not exact. %s\n", writer.InexactScripts, smtlib.Caveat(writer.Inexact))
		}
		if argument := cmp.Or(p.Holds, p.Negation); argument != nil && argument.Cover != nil {
			command.Println(smtlib.CoverCaveat)
		}
		if p.Finite != nil {
			command.Println(smtlib.FiniteCaveat)
		}
	}
	if fault := checkClaim(ctx, problem, p, hv.Status.Verdict); fault != nil {
		return reject(fault)
	}
	command.Printf("%s: the proof is valid: the formula %s\n", hv.Name, shown(p))
	if c.expect && verdictOf(p) != expected(hv) {
		command.Printf("%s: that is %s, and the manifest expects %s\n", hv.Name, verdictOf(p), expected(hv))
		return exitContrary
	}
	if c.tablePath != "" {
		return writeController(command, c.tablePath, problem, p)
	}
	return nil
}

// compile gives the problem of a verification, or its fault with the place in the file.
func compile(object manifest.Object) (*model.Problem, error) {
	problem, err := plan.Compile(&object.Verification.Spec)
	if fault := cmp.Or(object.Invalid, err); fault != nil {
		return nil, errors.New(describeFault(object, fault))
	}
	return problem, nil
}

func expected(hv *v1alpha1.HyperVerification) v1alpha1.Verdict {
	return cmp.Or(hv.Spec.Expect, v1alpha1.Verified)
}

func verdictOf(p *proof.Proof) v1alpha1.Verdict {
	if p.Refutes() {
		return v1alpha1.Violated
	}
	return v1alpha1.Verified
}

func shown(p *proof.Proof) string {
	if p.Refutes() {
		return "fails"
	}
	return "holds"
}

// checkClaim checks a proof, and that it gives the verdict that a status claims, if any.
func checkClaim(ctx context.Context, problem *model.Problem, p *proof.Proof, claimed v1alpha1.Verdict) error {
	return cmp.Or(proof.Check(ctx, problem, p), checkStatus(p, claimed))
}

func checkStatus(p *proof.Proof, claimed v1alpha1.Verdict) error {
	if claimed == "" || claimed == verdictOf(p) {
		return nil
	}
	return fmt.Errorf("it shows that the formula %s, and the status says %s", shown(p), claimed)
}

// proofReader gives a proof file, or the start of one that is past the room.
type proofReader func(proof.Room) ([]byte, error)

// readClaim reads the verification that the arguments name, and says how to read its proof.
func readClaim(command *cobra.Command, c *cluster, args []string) (object manifest.Object, read proofReader, err error) {
	source := args[len(args)-1]
	name, inCluster := objectName(source)
	if len(args) == 1 && exists(source) && !inCluster {
		return object, nil, fmt.Errorf("%s is a file: give its proof too, or hv/NAME for an object in a cluster", source)
	}
	if len(args) == 2 {
		object, err = verificationFor(args[0], strings.TrimSuffix(filepath.Base(name), ".proof.json"), command.InOrStdin())
		if err != nil {
			return object, nil, err
		}
		if !inCluster {
			return object, func(room proof.Room) ([]byte, error) { return readProof(source, room) }, nil
		}
	}
	hv, err := c.verification(command.Context(), source)
	if err != nil {
		return object, nil, err
	}
	if len(args) == 1 {
		object = manifest.Stored(source, hv)
	}
	document, err := c.proof(command.Context(), hv)
	return object, func(proof.Room) ([]byte, error) { return document, nil }, err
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

func readProof(path string, room proof.Room) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, int64(room.Bytes())+1))
}
