//go:build e2e

// Package e2e drives the installed operator with kubectl, as a user would. Run it with make e2e.
package e2e

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

const room = "config/samples/room-robustness.yaml"

// user works in a fresh namespace that enforces Pod Security "restricted".
type user struct {
	*testing.T
	namespace string
}

func newUser(t *testing.T, namespace string) user {
	if os.Getenv("HYPERBARRIER_TEST_CLUSTER") == "" {
		t.Fatal("this test must run under hack/with-cluster, so that it cannot touch another cluster")
	}
	u := user{t, namespace}
	u.kubectl("create", "namespace", namespace)
	u.kubectl("label", "namespace", namespace, "pod-security.kubernetes.io/enforce=restricted")
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(u.kubectl("describe", "hv,bs,pods"), u.kubectl("logs", "-n", "hyperbarrier-system", "deployment/hyperbarrier-manager"))
		}
	})
	return u
}

func (u user) run(name string, args ...string) string {
	u.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		u.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func (u user) kubectl(args ...string) string {
	u.Helper()
	return u.run("kubectl", append([]string{"-n", u.namespace}, args...)...)
}

func (u user) expect(pattern string, args ...string) {
	u.Helper()
	if out := u.kubectl(args...); !regexp.MustCompile(pattern).MatchString(out) {
		u.Errorf("kubectl %v gave\n%s\nwant %s", args, out, pattern)
	}
}

// checkStoredProof takes the proof out of the cluster and checks it on this side.
func (u user) checkStoredProof(name, manifest string) {
	configMap := u.kubectl("get", "hv", name, "-o", "jsonpath={.status.proof.configMaps[0]}")
	packed, err := base64.StdEncoding.DecodeString(u.kubectl("get", "configmap", configMap, "-o", "jsonpath={.binaryData.data}"))
	if err != nil {
		u.Fatal(err)
	}
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		u.Fatal(err)
	}
	document, err := io.ReadAll(reader)
	path := filepath.Join(u.TempDir(), "proof.json")
	if err != nil || os.WriteFile(path, document, 0o600) != nil {
		u.Fatalf("cannot save the proof: %v", err)
	}
	u.run("hyperbarrier", "check", manifest, path)
}

func TestRoomIsVerifiedByPodsAndLeavesNothingBehind(t *testing.T) {
	u := newUser(t, "room")
	u.kubectl("apply", "-f", room)
	u.kubectl("wait", "--for=condition=Verified", "--timeout=3m", "hv/room-robustness")
	u.expect(`VERDICT +SEARCHES +AGE\nroom-robustness +Verified +[45] `, "get", "hv")
	u.expect(`^(HyperVerification/Found ){3}$`, "get", "bs", "-o", `jsonpath={range .items[?(@.status.outcome=="Found")]}{.metadata.ownerReferences[0].kind}/{.status.outcome} {end}`)
	u.expect(`(solve/0 .*){3}`, "get", "pods", "-o", "jsonpath={range .items[*]}{.spec.containers[0].args[0]}/{.status.containerStatuses[0].state.terminated.exitCode} {end}")
	u.checkStoredProof("room-robustness", room)

	u.kubectl("delete", "-f", room)
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(time.Second) {
		left := strings.TrimSpace(strings.ReplaceAll(u.kubectl("get", "hv,bs,jobs,pods,configmaps", "-o", "name"), "configmap/kube-root-ca.crt", ""))
		if left == "" {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("left behind:\n%s", left)
		}
	}
}

func TestLoneSearchFindsABarrier(t *testing.T) {
	u := newUser(t, "lone")
	u.kubectl("apply", "-f", "config/samples/room-barrier.yaml")
	u.kubectl("wait", "--for=condition=Ready", "--timeout=3m", "bs/room-barrier")
	u.expect(`^Found .*T\[p\]`, "get", "bs/room-barrier", "-o", "jsonpath={.status.outcome} {.status.barrier}")
}

func TestLargeResultComesThroughTheLog(t *testing.T) {
	const switched = "testdata/cases/universal/switched.yaml"
	u := newUser(t, "large")
	u.kubectl("apply", "-f", switched)
	u.kubectl("wait", "--for=condition=Verified", "--timeout=3m", "hv/switched")
	if log := u.kubectl("logs", "--tail=-1", "-l", "app.kubernetes.io/managed-by=hyperbarrier"); !strings.Contains(log, "\nresult: ") {
		t.Errorf("no pod sent its result through its log:\n%s", log)
	}
	u.checkStoredProof("switched", switched)
}

func TestVehicleIsVerifiedWithItsWitness(t *testing.T) {
	const vehicle = "config/samples/vehicle-opacity.yaml"
	u := newUser(t, "vehicle")
	u.kubectl("apply", "-f", vehicle)
	u.kubectl("wait", "--for=condition=Verified", "--timeout=3m", "hv/vehicle-opacity")
	u.expect(`^CommonBarrier w\[q\] = 0\.\d+\*w\[p\]$`, "get", "hv/vehicle-opacity", "-o", "jsonpath={.status.method} {.status.witnesses[0].inputs[0]}")
	u.checkStoredProof("vehicle-opacity", vehicle)
}

// The proof goes through several waves of pods, so one of them is at work when the counterexample comes.
func TestViolationShowsItsCounterexampleAndCancelsTheRest(t *testing.T) {
	const tight = "config/samples/room-robustness-tight.yaml"
	u := newUser(t, "violated")
	u.kubectl("apply", "-f", tight)
	u.kubectl("wait", "--for=condition=Verified=False", "--timeout=3m", "hv/room-robustness-tight")
	u.expect(`(?s)Counterexample:.*At step 90, \(safe\[p\] && safe\[q\]\) is false.*step +T\[p\] +T\[q\]\n +0 +21 +21.5\n.*Verdict: +Violated`, "describe", "hv/room-robustness-tight")
	u.kubectl("wait", "--for=condition=Complete", "--timeout=1m", "bs", "--all")
	u.expect(`Cancelled`, "get", "bs")
	u.checkStoredProof("room-robustness-tight", tight)
}
