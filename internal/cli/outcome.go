package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/local"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/report"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
	"hyperbarrier.dev/hyperbarrier/internal/search"
)

// outcome is an object that has been run, with its status filled in.
type outcome struct {
	manifest.Object
	// word is the verdict, or the outcome of a lone search.
	word     string
	code     exitCode
	elapsed  time.Duration
	proof    *proof.Proof
	searches []report.Search
}

// runner runs objects in this process.
type runner struct {
	timeout  time.Duration
	progress *string
}

func (r *runner) addFlags(command *cobra.Command) {
	command.Flags().DurationVar(&r.timeout, "timeout", time.Minute, "time for each manifest")
	r.progress = choiceFlag(command, "progress", "", "progress on standard error", progressAuto, progressPlain, progressNone)
	command.PreRunE = func(*cobra.Command, []string) error {
		if r.timeout <= 0 {
			return errors.New("--timeout must be positive")
		}
		return nil
	}
}

// run fails only on an interrupt.
func (r *runner) run(interrupt context.Context, errOut io.Writer, object manifest.Object) (outcome, error) {
	ctx, cancel := context.WithTimeout(interrupt, r.timeout)
	defer cancel()
	o, shown := outcome{Object: object}, startProgress(newScreen(errOut), object.Name(), *r.progress)
	if object.Search != nil {
		o.search(ctx)
	} else {
		o.verify(ctx, shown.observe)
	}
	o.searches, o.elapsed = shown.end(), time.Since(shown.began)
	return o, interrupt.Err()
}

func (o *outcome) verify(ctx context.Context, observe local.Observer) {
	hv := o.Verification
	var conclusion *plan.Conclusion
	var counts v1alpha1.SearchCounts
	if o.Invalid != nil {
		conclusion = plan.Invalid(o.Invalid)
	} else {
		conclusion, counts = local.Verify(ctx, &hv.Spec, observe)
	}
	status.Conclude(hv, conclusion, counts, time.Now())
	o.word, o.proof, o.Invalid = string(conclusion.Verdict), conclusion.Proof, conclusion.Fault
	switch conclusion.Verdict {
	case expected(hv):
	case v1alpha1.Inconclusive:
		o.code = exitInconclusive
	default:
		o.code = exitContrary
	}
	if conclusion.Verdict == v1alpha1.Invalid {
		o.code = exitInvalid
	}
}

func (o *outcome) search(ctx context.Context) {
	result := task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: fmt.Sprint(o.Invalid)}
	if o.Invalid == nil {
		waiting, stop := local.Graceful(ctx)
		defer stop()
		var late error
		if result, late = local.Await(waiting, func() (task.Result, error) { return search.Run(ctx, &o.Search.Spec), nil }); late != nil {
			result = task.Result{Outcome: v1alpha1.OutcomeTimedOut, Message: "Time ran out."}
		}
	}
	status.EndSearch(o.Search, result, nil, time.Now())
	switch o.word = string(result.Outcome); result.Outcome {
	case v1alpha1.OutcomeFound:
	case v1alpha1.OutcomeInvalid:
		o.code = exitInvalid
	default:
		o.code = exitInconclusive
	}
}
