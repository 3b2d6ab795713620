//go:build e2e

// Package e2e drives the installed operator with kubectl and helm, as a user would. Run it with make e2e.
package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

const (
	room   = "config/samples/room-robustness.yaml"
	system = "hyperbarrier-system"
)

// user works in a fresh namespace that enforces Pod Security "restricted".
type user struct {
	testing.TB
	namespace string
}

func newUser(t testing.TB, namespace string) user {
	if os.Getenv("HYPERBARRIER_TEST_CLUSTER") == "" {
		t.Fatal("this test must run under hack/with-cluster, so that it cannot touch another cluster")
	}
	u := user{t, namespace}
	u.kubectl("create", "namespace", namespace)
	u.kubectl("label", "namespace", namespace, "pod-security.kubernetes.io/enforce=restricted")
	t.Cleanup(func() {
		if t.Failed() {
			state, _ := u.try("get", "hv,bs,jobs,pods,events", "-o", "wide")
			log, _ := u.in(system).try("logs", "--tail=15", "-l", "app.kubernetes.io/name=hyperbarrier")
			t.Log(state, log)
		}
		_, _ = u.try("delete", "hv,bs", "--all", "--wait=false") // so that nothing of this test competes with the next
	})
	return u
}

func (u user) in(namespace string) user { return user{u.TB, namespace} }

func (u user) run(name string, args ...string) string {
	u.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		u.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func (u user) try(args ...string) (string, error) {
	out, err := exec.Command("kubectl", append([]string{"-n", u.namespace}, args...)...).CombinedOutput()
	return string(out), err
}

func (u user) kubectl(args ...string) string {
	u.Helper()
	return u.run("kubectl", append([]string{"-n", u.namespace}, args...)...)
}

func (u user) file(text string) string {
	path := filepath.Join(u.TempDir(), "file.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		u.Fatal(err)
	}
	return path
}

func (u user) read(path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		u.Fatal(err)
	}
	return string(text)
}

// applyRoom applies the room with some more lines in its spec.
func (u user) applyRoom(lines ...string) {
	u.kubectl("apply", "-f", u.file(u.read(room)+"  "+strings.Join(lines, "\n  ")))
}

func (u user) expect(pattern string, args ...string) {
	u.Helper()
	if out := u.kubectl(args...); !regexp.MustCompile(pattern).MatchString(out) {
		u.Errorf("kubectl %v gave\n%s\nwant %s", args, out, pattern)
	}
}

// await runs kubectl until its output matches, and returns the match.
func (u user) await(pattern string, args ...string) string {
	u.Helper()
	for deadline := time.Now().Add(4 * time.Minute); ; time.Sleep(300 * time.Millisecond) {
		out, err := u.try(args...)
		if match := regexp.MustCompile(pattern).FindStringSubmatch(out); match != nil && err == nil {
			return match[len(match)-1]
		}
		if time.Now().After(deadline) {
			u.Fatalf("kubectl %v still gives\n%s\nwant %s", args, out, pattern)
		}
	}
}

// awaitRoom waits until the room's verdict, and the status, reason and message of its Ready condition, match.
func (u user) awaitRoom(pattern string) {
	u.Helper()
	generation := u.await(`^\d+$`, "get", "hv/room-robustness", "-o", "jsonpath={.metadata.generation}")
	u.await(fmt.Sprintf(`(?s)^%s %s`, generation, pattern), "get", "hv/room-robustness", "-o",
		`jsonpath={.status.observedGeneration} {.status.verdict}/{range .status.conditions[?(@.type=="Ready")]}{.status}/{.reason}: {.message}{end}`)
}

// awaitRoomVerified also makes sure that every search has ended, that none has two Jobs, and that no Job is an orphan.
func (u user) awaitRoomVerified() {
	u.Helper()
	u.awaitRoom("Verified/True/ProofChecked")
	u.kubectl("wait", "--for=condition=Complete", "--timeout=1m", "bs", "--all")
	u.checkStoredProof("room-robustness", room)
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Second) {
		searches := u.kubectl("get", "bs", "-o", "jsonpath={.items[*].metadata.uid}")
		owners, sound := u.kubectl("get", "jobs", "-o", "jsonpath={.items[*].metadata.ownerReferences[0].uid}"), true
		for owner := range strings.FieldsSeq(owners) {
			sound = sound && strings.Count(owners, owner) == 1 && strings.Contains(searches, owner)
		}
		if sound {
			return
		}
		if time.Now().After(deadline) {
			u.Fatalf("the Jobs' owners are %s, and the searches %s", owners, searches)
		}
	}
}

func (u user) awaitNothingLeft() {
	u.Helper()
	u.await(`^configmap/kube-root-ca.crt\n$`, "get", "hv,bs,jobs,pods,configmaps", "-o", "name")
}

func (u user) versions() string {
	return u.kubectl("get", "hv,bs", "-o", `jsonpath={range .items[*]}{.metadata.uid}@{.metadata.resourceVersion}{"\n"}{end}`)
}

// checkStoredProof checks a proof on this side, in each of the ways that the command line offers.
func (u user) checkStoredProof(name, manifest string) {
	u.Helper()
	u.run("hyperbarrier", "check", "-n", u.namespace, name)
	u.run("kubectl", "hyperbarrier", "check", "-n", u.namespace, manifest, "hv/"+name)
	u.run("hyperbarrier", "check", manifest, u.file(u.run("hyperbarrier", "proof", "-n", u.namespace, name)))
}

// upgrade gives the release the chart's defaults and some other values, and waits for its new pods.
func (u user) upgrade(values ...string) {
	u.Helper()
	u.run("helm", "upgrade", "--install", "-n", system, "hyperbarrier", "charts/hyperbarrier", "--reset-values", "--set", strings.Join(append([]string{"image.tag=dev"}, values...), ","))
	u.in(system).kubectl("rollout", "status", "--timeout=3m", "deployment/hyperbarrier-manager")
}

func (u user) leader() string {
	return u.in(system).await(`^([a-z0-9-]+)_`, "get", "lease/hyperbarrier.dev", "-o", "jsonpath={.spec.holderIdentity}")
}
