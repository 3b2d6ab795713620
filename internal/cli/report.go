package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/evidence"
	"hyperbarrier.dev/hyperbarrier/internal/explain/report"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
)

type reporter struct {
	runner
	cluster *cluster
	path    string
}

func newReportCommand() *cobra.Command {
	var r reporter
	command := &cobra.Command{
		Use:   "report FILE|DIR|-|hv/NAME...",
		Short: "Draw verdicts, runs and proofs as one HTML page",
		Long: `Draw verdicts, runs and proofs as one self-contained HTML page. Manifests are verified first.
The proof of an object in a cluster is checked again.

Exit code: 0 if the page is written, whatever the verdicts; 2 if any input is invalid.`,
		Example: "  hyperbarrier report plant.yaml -o plant.html\n  hyperbarrier report -n plant hv/room-robustness -o room.html",
		Args:    cobra.MinimumNArgs(1),
		RunE:    r.write,
	}
	r.addFlags(command)
	command.Flags().StringVarP(&r.path, "output", "o", "report.html", "the `FILE` to write, or - for standard output")
	r.cluster = clusterFlags(command)
	return command
}

func (r *reporter) write(command *cobra.Command, args []string) error {
	var cases []report.Case
	var faults []error
	for _, argument := range args {
		found, err := r.gather(command, argument)
		cases = append(cases, found...)
		faults = append(faults, err)
	}
	if len(cases) == 0 {
		return cmp.Or(errors.Join(faults...), errors.New("nothing to report: found no HyperVerification"))
	}
	page, err := report.Page(command.Context(), cases, version())
	switch {
	case err != nil:
	case r.path == "-":
		_, err = command.OutOrStdout().Write(page)
	default:
		if err = writeWhole(command.Context(), r.path, page); err == nil {
			for _, c := range cases {
				command.Printf("%s: %s\n", c.Name, paint(newScreen(command.OutOrStdout()), cmp.Or(c.Status.Verdict, "Working")))
			}
			command.Printf("Wrote %s.\n", r.path)
		}
	}
	return errors.Join(append(faults, err)...)
}

func (r *reporter) gather(command *cobra.Command, argument string) (cases []report.Case, err error) {
	if _, inCluster := objectName(argument); inCluster && !exists(argument) {
		c, err := r.stored(command.Context(), argument)
		if err != nil {
			return nil, err
		}
		return []report.Case{c}, nil
	}
	objects, err := readManifests(command, argument)
	for _, object := range objects {
		if object.Verification == nil {
			continue
		}
		o, interrupt := r.run(command.Context(), command.ErrOrStderr(), object)
		if interrupt != nil {
			return nil, interrupt
		}
		cases = append(cases, report.Case{HyperVerification: o.Verification, Proof: o.proof, Searches: o.searches})
		if o.Invalid != nil {
			err = errors.Join(err, errors.New(describeFault(object, o.Invalid)))
		}
	}
	return cases, err
}

// stored believes no status: it shows a verdict, and its evidence, only as the stored proof gives them.
func (r *reporter) stored(ctx context.Context, name string) (c report.Case, err error) {
	if c.HyperVerification, err = r.cluster.verification(ctx, name); err != nil {
		return c, err
	}
	children, err := r.cluster.searches(ctx, c.Namespace)
	if err != nil {
		return c, err
	}
	for _, child := range children[c.UID] {
		c.Searches = append(c.Searches, describeSearch(child))
	}
	if c.Status.ObservedGeneration != c.Generation {
		c.Status = v1alpha1.HyperVerificationStatus{}
	}
	if c.Status.Verdict != v1alpha1.Verified && c.Status.Verdict != v1alpha1.Violated {
		return c, nil
	}
	document, err := r.cluster.proof(ctx, c.HyperVerification)
	if err == nil {
		c.Proof, err = proof.Unmarshal(document)
	}
	problem, invalid := plan.Compile(&c.Spec)
	if err = cmp.Or(invalid, err); err == nil {
		err = checkClaim(ctx, problem, c.Proof, c.Status.Verdict)
	}
	if err != nil {
		return c, fmt.Errorf("%s: its stored proof does not show its verdict: %w", name, err)
	}
	c.Status.Evidence, err = evidence.Of(ctx, problem, c.Proof)
	return c, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
