package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/go-logr/logr"
	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/client-go/rest"
	"k8s.io/klog/v2"
	ctrl "sigs.k8s.io/controller-runtime"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/metrics"

	"hyperbarrier.dev/hyperbarrier/controllers"
)

var logLevels = map[string]slog.Level{"debug": slog.LevelDebug, "info": slog.LevelInfo, "warn": slog.LevelWarn, "error": slog.LevelError}

func newManagerCommand() *cobra.Command {
	options := ctrl.Options{LeaderElectionReleaseOnCancel: true}
	options.Metrics.SecureServing, options.Metrics.FilterProvider = true, controllers.Authenticated
	settings := controllers.Settings{Metrics: metrics.Registry, Solver: controllers.Solver{
		Requests: corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("100m"), corev1.ResourceMemory: resource.MustParse("128Mi")},
		Limits:   corev1.ResourceList{corev1.ResourceCPU: resource.MustParse("2"), corev1.ResourceMemory: resource.MustParse("4Gi")},
	}}
	command := &cobra.Command{Use: "manager", Short: "Run the operator", Example: "  hyperbarrier manager --watch-namespace plant --leader-elect", Args: cobra.NoArgs}
	flags, solver := command.Flags(), &settings.Solver
	namespace := flags.String("watch-namespace", "", "serve only `NAMESPACE` (default: all)")
	flags.BoolVar(&options.LeaderElection, "leader-elect", false, "work only while holding the lease")
	flags.StringVar(&options.LeaderElectionID, "leader-election-id", "hyperbarrier.dev", "`NAME` of the lease, which two installations in one namespace must not share")
	level := flags.String("log-level", "info", "the least `LEVEL` that is logged: debug, info, warn or error")
	flags.StringVar(&options.HealthProbeBindAddress, "health-probe-bind-address", ":8081", "`ADDRESS` of /healthz and /readyz")
	flags.StringVar(&options.Metrics.BindAddress, "metrics-bind-address", "0", "`ADDRESS` of /metrics, behind TLS and authentication; 0 turns it off")
	flags.StringVar(&options.Metrics.CertDir, "metrics-cert-dir", "", "`DIR` with tls.crt and tls.key (default: a self-signed certificate)")
	flags.IntVar(&settings.MaxSearches, "max-searches", 8, "the most solver Jobs at once, in all namespaces")
	flags.IntVar(&settings.MaxSearchesPerNamespace, "max-searches-per-namespace", 0, "the most solver Jobs at once in one namespace (default: no limit of its own)")
	flags.DurationVar(&settings.StartDeadline, "start-deadline", controllers.DefaultStartDeadline, "how long a Job may hold a turn while its solver does not run")
	flags.DurationVar(&settings.JobRetention, "job-retention", 10*time.Minute, "how long a finished Job stays, with its log")
	flags.StringVar(&solver.Image, "solver-image", "", "`IMAGE` of solver pods (default: the manager's own)")
	flags.StringVar((*string)(&solver.PullPolicy), "solver-pull-policy", "", "`POLICY` for pulling it: Always, IfNotPresent or Never")
	flags.StringSliceVar(&solver.PullSecrets, "solver-pull-secret", nil, "`NAME` of a pull secret in each search's namespace")
	flags.Var((*resourcesFlag)(&solver.Requests), "solver-requests", "what a solver pod requests unless its manifest says")
	flags.Var((*resourcesFlag)(&solver.Limits), "solver-limits", "the default and the most for a solver pod; other resources cannot be had")
	flags.Func("solver-defaults", "`JSON` object with defaults for solver pods: nodeSelector, tolerations, affinity, priorityClassName, labels, annotations, queueName",
		func(text string) (err error) {
			solver.Defaults, err = controllers.ParsePodDefaults(text)
			return err
		})
	command.RunE = func(command *cobra.Command, _ []string) error {
		leastLevel, known := logLevels[*level]
		switch {
		case !known:
			return fmt.Errorf("--log-level is %q, and must be debug, info, warn or error", *level)
		case settings.MaxSearches < 1:
			return errors.New("--max-searches must be at least 1")
		case settings.MaxSearchesPerNamespace < 0:
			return errors.New("--max-searches-per-namespace must be at least 0")
		case settings.StartDeadline <= 0:
			return errors.New("--start-deadline must be above 0")
		}
		logger := logr.FromSlogHandler(slog.NewJSONHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: leastLevel}))
		ctrl.SetLogger(logger)
		klog.SetLogger(logger)
		config, err := ctrl.GetConfig()
		if err != nil {
			return err
		}
		if *namespace != "" {
			options.Cache.DefaultNamespaces = map[string]cache.Config{*namespace: {}}
		}
		if solver.Image == "" {
			if solver.Image, err = ownImage(command.Context(), config); err != nil {
				return fmt.Errorf("give --solver-image, or set POD_NAMESPACE and POD_NAME to the manager's pod: %w", err)
			}
		}
		manager, err := controllers.NewManager(config, options, settings)
		if err != nil {
			return err
		}
		if err := manager.AddHealthzCheck("ping", healthz.Ping); err != nil {
			return err
		}
		// Kubernetes stops a pod by a signal, which is no failure.
		if err := manager.Start(command.Context()); command.Context().Err() == nil {
			return err
		}
		return nil
	}
	return command
}

func ownImage(ctx context.Context, config *rest.Config) (string, error) {
	reader, err := client.New(config, client.Options{})
	if err != nil {
		return "", err
	}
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

// resourcesFlag reads a list such as "cpu=2,memory=4Gi".
type resourcesFlag corev1.ResourceList

func (f *resourcesFlag) Type() string { return "resources" }

func (f *resourcesFlag) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(*f)) {
		pairs = append(pairs, fmt.Sprintf("%s=%s", name, new((*f)[name])))
	}
	return strings.Join(pairs, ",")
}

func (f *resourcesFlag) Set(text string) error {
	*f = resourcesFlag{}
	for pair := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
		name, amount, _ := strings.Cut(pair, "=")
		quantity, err := resource.ParseQuantity(amount)
		if err != nil {
			return fmt.Errorf("%q is not like memory=4Gi: %w", pair, err)
		}
		(*f)[corev1.ResourceName(name)] = quantity
	}
	return nil
}
