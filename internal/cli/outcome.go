package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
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
	relaxCollector()
	ctx, cancel := context.WithTimeout(interrupt, r.timeout)
	defer cancel()
	o := outcome{Object: object}
	shown := startProgress(newScreen(errOut), object.Name(), *r.progress)
	if object.Search != nil {
		printStack(errOut, object.Name(), o.search(ctx))
	} else {
		o.verify(ctx, shown.observe)
	}
	o.searches = shown.end()
	o.elapsed = time.Since(shown.began)
	return o, interrupt.Err()
}

// printStack shows where a search panicked, if it did.
func printStack(out io.Writer, title string, result task.Result) {
	if result.Stack != "" {
		fmt.Fprintf(out, "%s: a search panicked, which is a bug in hyperbarrier:\n", title)
		paragraphs{out}.print(result.Message + "\n" + strings.TrimSpace(result.Stack))
	}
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
	o.word = string(conclusion.Verdict)
	o.proof = conclusion.Proof
	o.Invalid = conclusion.Fault
	switch conclusion.Verdict {
	case v1alpha1.Invalid:
		o.code = exitInvalid
	case v1alpha1.Inconclusive:
		o.code = exitInconclusive
	case expected(hv):
	default:
		o.code = exitContrary
	}
}

func (o *outcome) search(ctx context.Context) task.Result {
	result := task.Result{Outcome: v1alpha1.OutcomeInvalid, Message: fmt.Sprint(o.Invalid)}
	if o.Invalid == nil {
		waiting, stop := local.Graceful(ctx)
		defer stop()
		var late error
		result, late = local.Await(waiting, func() (task.Result, error) { return local.Search(ctx, o.Name(), &o.Search.Spec), nil })
		if late != nil {
			result = task.Result{Outcome: v1alpha1.OutcomeTimedOut, Message: "Time ran out."}
		}
	}
	status.EndSearch(o.Search, result, nil, time.Now())
	o.word = string(result.Outcome)
	switch result.Outcome {
	case v1alpha1.OutcomeFound:
	case v1alpha1.OutcomeInvalid:
		o.code = exitInvalid
	default:
		o.code = exitInconclusive
	}
	return result
}
