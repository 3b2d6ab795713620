package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/api/meta"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/explain/report"
)

func newTreeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "tree [NAME]",
		Short:   "Show the searches of verifications in a cluster",
		Example: "  kubectl hyperbarrier tree -n plant room-robustness\n  kubectl hyperbarrier tree -A",
		Args:    cobra.MaximumNArgs(1),
	}
	c := clusterFlags(command)
	everywhere := command.Flags().BoolP("all-namespaces", "A", false, "look in every namespace")
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx := command.Context()
		namespace, err := c.connect()
		if err != nil {
			return err
		}
		place := "the namespace " + namespace
		if *everywhere {
			namespace = ""
			place = "any namespace"
		}
		verifications, err := lenient.List[v1alpha1.HyperVerification](ctx, c, "HyperVerification", namespace)
		if err != nil {
			return err
		}
		if len(args) > 0 {
			name, _ := objectName(args[0])
			verifications = slices.DeleteFunc(verifications, func(hv v1alpha1.HyperVerification) bool { return hv.Name != name })
			if len(verifications) == 0 {
				return fmt.Errorf("there is no HyperVerification %q in %s", name, place)
			}
		}
		children, err := c.searches(ctx, namespace)
		if err != nil {
			return err
		}
		if len(verifications) == 0 {
			command.PrintErrf("No HyperVerification is in %s.\n", place)
			return nil
		}
		out := newScreen(command.OutOrStdout())
		table := newTable(out)
		fmt.Fprintf(table, "NAME\t%s\tTIME\tABOUT\n", paint(out, "STATE"))
		for _, hv := range verifications {
			if *everywhere {
				hv.Name = hv.Namespace + "/" + hv.Name
			}
			printFamily(table, out, &hv, children[hv.UID])
		}
		return table.Flush()
	}
	return command
}

func printFamily(table io.Writer, out screen, hv *v1alpha1.HyperVerification, children []*v1alpha1.BarrierSearch) {
	const mostAbout = 100
	state := cmp.Or(string(hv.Status.Verdict), waitingFor(hv.Status.Progress))
	if hv.Status.ObservedGeneration != hv.Generation {
		state = "Pending"
	}
	fmt.Fprintf(table, "%s\t%s\t\t%.*s\n", hv.Name, paint(out, state), mostAbout, strings.Join(strings.Fields(strings.Map(printable, hv.Spec.Formula)), " "))
	for k, child := range children {
		branch := "├─ "
		s := describeSearch(child)
		if k == len(children)-1 {
			branch = "└─ "
		}
		fmt.Fprintf(table, "%s%s\t%s\t%s\t%.*s\n", branch, child.Name, paint(out, cmp.Or(string(s.Outcome), waitingFor(child.Status.Progress))), s.Time(), mostAbout, strings.Map(printable, s.Title))
	}
}

func waitingFor(progress v1alpha1.Progress) string {
	if ready := meta.FindStatusCondition(progress.Conditions, v1alpha1.ConditionReady); ready != nil {
		return ready.Reason
	}
	return "Pending"
}

func describeSearch(bs *v1alpha1.BarrierSearch) report.Search {
	s := report.Search{Title: cmp.Or(bs.Annotations[v1alpha1.TitleAnnotation], bs.Name), Spec: &bs.Spec, Outcome: bs.Status.Outcome, Message: bs.Status.Message}
	if bs.Status.Time != nil {
		s.Elapsed = bs.Status.Time.Duration
	}
	return s
}
