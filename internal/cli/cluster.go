package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/controllers"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/lenient"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
)

// cluster is the one that kubectl would use.
type cluster struct {
	config clientcmd.ClientConfig
	client.Reader
}

// clusterFlags adds kubectl's flags for choosing a cluster and a namespace.
func clusterFlags(command *cobra.Command) *cluster {
	rules := clientcmd.NewDefaultClientConfigLoadingRules()
	overrides := &clientcmd.ConfigOverrides{}
	command.Flags().StringVar(&rules.ExplicitPath, clientcmd.RecommendedConfigPathFlag, "", "the kubeconfig file; kubectl's other flags, such as --as and --token, work too")
	names := clientcmd.RecommendedConfigOverrideFlags("")
	kubectl := pflag.NewFlagSet("kubectl", pflag.ContinueOnError)
	names.ClusterOverrideFlags.APIServer.ShortName = "s"
	clientcmd.BindOverrideFlags(overrides, kubectl, names)
	kubectl.VisitAll(func(flag *pflag.Flag) { flag.Hidden = flag.Name != "namespace" && flag.Name != "context" })
	command.Flags().AddFlagSet(kubectl)
	return &cluster{config: clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, overrides)}
}

// objectName returns NAME of hv/NAME, or of any other spelling that kubectl takes.
func objectName(argument string) (name string, prefixed bool) {
	kind, name, _ := strings.Cut(argument, "/")
	switch strings.TrimSuffix(strings.ToLower(kind), "."+v1alpha1.GroupVersion.Group) {
	case "hv", "hyperverification", "hyperverifications":
		if name != "" {
			return name, true
		}
	}
	return argument, false
}

// connect returns the namespace that the flags or the context name.
func (c *cluster) connect() (namespace string, err error) {
	config, err := c.config.ClientConfig()
	if clientcmd.IsEmptyConfig(err) {
		return "", errors.New("no cluster is configured: set KUBECONFIG, or give --kubeconfig")
	} else if err != nil {
		return "", fmt.Errorf("finding the cluster: %w", err)
	}
	scheme, err := controllers.Scheme()
	if err != nil {
		return "", err
	}
	if c.Reader, err = client.New(config, client.Options{Scheme: scheme}); err != nil {
		return "", err
	}
	namespace, _, err = c.config.Namespace()
	return namespace, err
}

// searches lists the searches of a namespace, or of all, by their owner and from the oldest.
func (c *cluster) searches(ctx context.Context, namespace string) (map[types.UID][]*v1alpha1.BarrierSearch, error) {
	all, err := lenient.List[v1alpha1.BarrierSearch](ctx, c, "BarrierSearch", namespace)
	children := map[types.UID][]*v1alpha1.BarrierSearch{}
	slices.SortStableFunc(all, func(a, b v1alpha1.BarrierSearch) int { return a.CreationTimestamp.Compare(b.CreationTimestamp.Time) })
	for _, child := range all {
		if owner := metav1.GetControllerOf(&child); owner != nil {
			children[owner.UID] = append(children[owner.UID], &child)
		}
	}
	return children, err
}

// verification connects, and reads one object.
func (c *cluster) verification(ctx context.Context, argument string) (*v1alpha1.HyperVerification, error) {
	namespace, err := c.connect()
	if err != nil {
		return nil, fmt.Errorf("reading %s from a cluster: %w", argument, err)
	}
	name, _ := objectName(argument)
	stored := &unstructured.Unstructured{}
	stored.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind("HyperVerification"))
	if err := c.Get(ctx, client.ObjectKey{Namespace: namespace, Name: name}, stored); err != nil {
		return nil, fmt.Errorf("in the namespace %s: %w", namespace, err)
	}
	// Only options of the search and fields of the status can be unreadable, and a proof's check depends on neither.
	hv, _, err := lenient.Decode[v1alpha1.HyperVerification](stored)
	return hv, err
}

// proof returns the stored proof file of an object that verification has read.
func (c *cluster) proof(ctx context.Context, hv *v1alpha1.HyperVerification) ([]byte, error) {
	switch {
	case hv.Status.Verdict == "" || hv.Status.ObservedGeneration != hv.Generation:
		return nil, fmt.Errorf("%s has no verdict yet", hv.Name)
	case hv.Status.Proof == nil:
		return nil, fmt.Errorf("%s is %s, and has no proof", hv.Name, hv.Status.Verdict)
	}
	return store.Load(ctx, c, hv.Namespace, hv.Status.Proof)
}

func newProofCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "proof NAME",
		Short:   "Print the proof of a verification in a cluster",
		Example: "  hyperbarrier proof -n plant room-robustness > room-robustness.proof.json",
		Args:    cobra.ExactArgs(1),
	}
	c := clusterFlags(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		hv, err := c.verification(command.Context(), args[0])
		if err != nil {
			return err
		}
		document, err := c.proof(command.Context(), hv)
		if err == nil {
			_, err = command.OutOrStdout().Write(document)
		}
		return err
	}
	return command
}
