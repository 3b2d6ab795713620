package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/go-logr/logr"
	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/healthz"

	"hyperbarrier.dev/hyperbarrier/controllers"
)

func newManagerCommand() *cobra.Command {
	options := ctrl.Options{LeaderElectionID: "hyperbarrier.dev", LeaderElectionReleaseOnCancel: true}
	options.Metrics.BindAddress = "0"
	var solver controllers.SolverImage
	command := &cobra.Command{Use: "manager", Short: "Run the operator", Args: cobra.NoArgs}
	flags := command.Flags()
	flags.BoolVar(&options.LeaderElection, "leader-elect", false, "work only while holding the lease")
	flags.StringVar(&options.HealthProbeBindAddress, "health-probe-bind-address", ":8081", "`ADDRESS` of /healthz and /readyz")
	flags.StringVar(&solver.Name, "solver-image", "", "`IMAGE` of solver pods (default: the manager's own)")
	flags.StringVar(&solver.PullSecret, "solver-pull-secret", "", "`NAME` of the pull secret in each search's namespace")
	command.RunE = func(command *cobra.Command, _ []string) error {
		ctrl.SetLogger(logr.FromSlogHandler(slog.NewJSONHandler(command.ErrOrStderr(), nil)))
		config, err := ctrl.GetConfig()
		if err != nil {
			return err
		}
		manager, err := controllers.NewManager(config, options)
		if err != nil {
			return err
		}
		if solver.Name == "" {
			if solver.Name, err = ownImage(command.Context(), manager.GetAPIReader()); err != nil {
				return fmt.Errorf("give --solver-image, or set POD_NAMESPACE and POD_NAME to the manager's pod: %w", err)
			}
		}
		err = errors.Join(controllers.Register(manager, solver), manager.AddHealthzCheck("ping", healthz.Ping), manager.AddReadyzCheck("ping", healthz.Ping))
		if err != nil {
			return err
		}
		return manager.Start(command.Context())
	}
	return command
}

func ownImage(ctx context.Context, reader client.Reader) (string, error) {
	var pod corev1.Pod
	if err := reader.Get(ctx, client.ObjectKey{Namespace: os.Getenv("POD_NAMESPACE"), Name: os.Getenv("POD_NAME")}, &pod); err != nil {
		return "", err
	}
	for _, container := range pod.Spec.Containers {
		if container.Name == "manager" {
			return container.Image, nil
		}
	}
	return "", errors.New(`the pod has no container named "manager"`)
}
