package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/controllers"
	"hyperbarrier.dev/hyperbarrier/internal/store"
)

// cluster is the one that kubectl would use.
type cluster struct {
	config clientcmd.ClientConfig
	client.Reader
}

// clusterFlags adds kubectl's flags for choosing a cluster and a namespace.
func clusterFlags(command *cobra.Command) *cluster {
	rules, overrides := clientcmd.NewDefaultClientConfigLoadingRules(), &clientcmd.ConfigOverrides{}
	command.Flags().StringVar(&rules.ExplicitPath, clientcmd.RecommendedConfigPathFlag, "", "Path to the kubeconfig file")
	clientcmd.BindOverrideFlags(overrides, command.Flags(), clientcmd.RecommendedConfigOverrideFlags(""))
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

// verification connects, and reads one object.
func (c *cluster) verification(ctx context.Context, argument string) (*v1alpha1.HyperVerification, error) {
	config, err := c.config.ClientConfig()
	if err != nil {
		return nil, fmt.Errorf("reading %s from a cluster: %w", argument, err)
	}
	namespace, _, err := c.config.Namespace()
	if err != nil {
		return nil, err
	}
	scheme, err := controllers.Scheme()
	if err != nil {
		return nil, err
	}
	if c.Reader, err = client.New(config, client.Options{Scheme: scheme}); err != nil {
		return nil, err
	}
	name, _ := objectName(argument)
	hv := &v1alpha1.HyperVerification{}
	if err := c.Get(ctx, client.ObjectKey{Namespace: namespace, Name: name}, hv); err != nil {
		return nil, fmt.Errorf("in the namespace %s: %w", namespace, err)
	}
	return hv, nil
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
