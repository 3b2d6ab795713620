//go:build e2e

package e2e

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"hyperbarrier.dev/hyperbarrier/test/networks"
)

func TestEveryCaseGetsTheVerdictOfVerify(t *testing.T) {
	u := newUser(t, "cases")
	local, _ := exec.Command("hyperbarrier", "verify", "testdata/cases").Output() // its exit code only sums the verdicts up
	want := regexp.MustCompile(`(?m)^\S+: \w+$`).FindAllString(string(local), -1)
	u.kubectl("apply", "-R", "-f", "testdata/cases")
	u.kubectl("wait", "--for=condition=Complete", "--timeout=100m", "hv", "--all")
	got := strings.Split(strings.TrimSpace(u.kubectl("get", "hv", "-o", `jsonpath={range .items[*]}{.metadata.name}: {.status.verdict}{"\n"}{end}`)), "\n")
	if slices.Sort(want); len(want) < 46 || !slices.Equal(slices.Sorted(slices.Values(got)), want) {
		t.Errorf("the cluster gives %v, and verify %v", got, want)
	}
	t.Logf("%d cases agree", len(got))
}

func TestFiftyRooms(t *testing.T) {
	u := newUser(t, "fifty")
	manifest := u.file(networks.Ring(50))
	u.kubectl("apply", "-f", manifest)
	u.kubectl("wait", "--for=condition=Ready", "--timeout=5m", "hv/ring-50")
	u.checkStoredProof("ring-50", manifest)
}

const idleJob = `apiVersion: batch/v1
kind: Job
metadata: {name: idle}
spec:
  template:
    spec:
      restartPolicy: Never
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      containers:
        - {name: idle, image: "hyperbarrier:dev", args: [help], securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}}
`

// BenchmarkRoom reports the medians of seven turns.
func BenchmarkRoom(b *testing.B) {
	const turns = 7
	u := newUser(b, "latency")
	var seconds [2][]float64
	for range turns {
		for k, manifest := range []string{u.file(idleJob), room} {
			began := time.Now()
			u.kubectl("apply", "-f", manifest)
			u.kubectl("wait", "--for=condition=Complete", "--timeout=3m", "-f", manifest)
			seconds[k] = append(seconds[k], time.Since(began).Seconds())
			u.kubectl("delete", "-f", manifest)
			u.awaitNothingLeft()
		}
	}
	idle, verdict := slices.Sorted(slices.Values(seconds[0]))[turns/2], slices.Sorted(slices.Values(seconds[1]))[turns/2]
	b.ReportMetric(idle, "idle-job-s")
	b.ReportMetric(verdict, "room-s")
	b.ReportMetric(verdict/idle, "ratio")
}

func BenchmarkTwoHundredAtOnce(b *testing.B) {
	const count = 200
	u := newUser(b, "many")
	var suite strings.Builder
	for k := range count {
		// Every tenth has a bound that is false.
		bound := map[bool]float64{true: 22, false: 23}[k%10 == 0] + float64(k)/10000
		suite.WriteString(strings.NewReplacer("name: room-robustness", fmt.Sprint("name: room-", k), "T <= 25", fmt.Sprint("T <= ", bound)).Replace(u.read(room)) + "---\n")
	}
	began := time.Now()
	u.kubectl("apply", "-f", u.file(suite.String()))
	u.kubectl("wait", "--for=condition=Complete", "--timeout=60m", "hv", "--all")
	b.ReportMetric(time.Since(began).Seconds(), "all-finished-s")
	if verdicts := u.kubectl("get", "hv", "-o", "jsonpath={.items[*].status.verdict}"); strings.Count(verdicts, "Verified") != count*9/10 || strings.Count(verdicts, "Violated") != count/10 {
		b.Errorf("the verdicts are %s", verdicts)
	}
}
