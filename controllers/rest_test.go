package controllers

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cli/manifest"
	"hyperbarrier.dev/hyperbarrier/internal/plan"
	"hyperbarrier.dev/hyperbarrier/internal/plan/status"
	"hyperbarrier.dev/hyperbarrier/internal/search"
)

func check(b *testing.B, err error) {
	if b.Helper(); err != nil {
		b.Fatal(err)
	}
}

// finish runs a plan to its end in this process.
func finish(b *testing.B, spec *v1alpha1.HyperVerificationSpec) (plan.Step, plan.Results) {
	p, err := plan.New(b.Context(), spec)
	check(b, err)
	for results := (plan.Results{}); ; {
		step, err := p.Next(b.Context(), results)
		if check(b, err); step.Conclusion != nil {
			return step, results
		}
		for _, t := range step.Tasks {
			if _, ended := results[t.Key]; !ended {
				results[t.Key] = search.Run(b.Context(), &t.Spec)
			}
		}
	}
}

// install writes a finished verification as the manager would leave it, with its searches and their results.
func install(b *testing.B, hv *v1alpha1.HyperVerification, step plan.Step, results plan.Results) error {
	c, ctx := cluster{Client: api, live: api}, b.Context()
	if err := api.Create(ctx, hv); err != nil {
		return err
	}
	for _, t := range step.Tasks {
		result, ended := results[t.Key]
		if !ended {
			continue
		}
		bs := &v1alpha1.BarrierSearch{ObjectMeta: childMeta(hv, t.Key), Spec: *t.Spec.DeepCopy()}
		bs.Labels[taskLabel] = t.Key
		document, err := json.Marshal(result)
		if err == nil {
			err = c.createOwned(ctx, hv, bs)
		}
		var stored *v1alpha1.Stored
		if err == nil {
			stored, err = c.store(ctx, bs, document)
		}
		if status.EndSearch(bs, result, stored, time.Now()); err == nil {
			err = api.Status().Update(ctx, bs)
		}
		if err != nil {
			return err
		}
	}
	if err := (&verifications{cluster: c}).conclude(ctx, hv, step.Conclusion, step.Counts(results)); err != nil {
		return err
	}
	return api.Status().Update(ctx, hv)
}

// requests sums the API server's counts of requests for our kinds and theirs, with the given verbs.
func requests(b *testing.B, verbs string) (count int) {
	served, err := kubernetes.NewForConfigOrDie(apiConfig).RESTClient().Get().AbsPath("/metrics").DoRaw(b.Context())
	check(b, err)
	pattern := `(?m)^apiserver_request_total\{.*resource="(?:hyperverifications|barriersearches|jobs|events|configmaps)".*verb="(?:` + verbs + `)".* (\d+)$`
	for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(served, -1) {
		n, _ := strconv.Atoi(string(match[1]))
		count += n
	}
	return count
}

// BenchmarkAtRest starts bin/hyperbarrier beside 2,000 finished rooms, which it must check again and leave alone.
func BenchmarkAtRest(b *testing.B) {
	const count, writers, writes = 2000, 4, "POST|PUT|PATCH|DELETE|APPLY"
	objects, err := manifest.Read([]string{"../config/samples/room-robustness.yaml"}, nil)
	check(b, err)
	step, results := finish(b, &objects[0].Verification.Spec)
	check(b, api.Create(b.Context(), &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: "rest"}}))
	var group sync.WaitGroup
	for writer := range writers {
		group.Go(func() {
			for k := writer; k < count; k += writers {
				hv := objects[0].Verification.DeepCopy()
				hv.Namespace, hv.Name = "rest", fmt.Sprint("room-", k)
				if err := install(b, hv, step, results); err != nil {
					b.Error(err)
					return
				}
			}
		})
	}
	group.Wait()
	path := filepath.Join(b.TempDir(), "kubeconfig")
	check(b, os.WriteFile(path, kubeconfig, 0o600))
	manager := exec.CommandContext(b.Context(), "../bin/hyperbarrier", "manager", "--solver-image=none", "--health-probe-bind-address=0")
	manager.Env = []string{"KUBECONFIG=" + path}
	written, first, began := requests(b, writes), requests(b, "GET"), time.Now()
	check(b, manager.Start())
	for last, now := first, first; now < first+count || now > last; last, now = now, requests(b, "GET") {
		if time.Sleep(2 * time.Second); time.Since(began) > 10*time.Minute {
			b.Fatal("the manager does not come to rest")
		}
	}
	b.ReportMetric(time.Since(began).Seconds(), "recheck-s")
	time.Sleep(30 * time.Second)
	process, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", manager.Process.Pid))
	check(b, err)
	peak, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s+(\d+)`).FindSubmatch(process)[1]))
	check(b, err)
	b.ReportMetric(float64(peak)/1024, "peak-MiB")
	b.ReportMetric(float64(requests(b, writes)-written), "writes")
}
