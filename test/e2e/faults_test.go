//go:build e2e

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// held keeps the solver pods from being scheduled until release, so that a fault is sure to come in mid-run.
func (u user) held() (release func()) {
	u.applyRoom("solver: {nodeSelector: {example.com/" + u.namespace + ": open}}")
	u.awaitRoom("/False/Unschedulable: .*didn't match")
	return func() { u.kubectl("label", "node/node", "example.com/"+u.namespace+"=open") }
}

func TestPodsThatCannotBeScheduledOutliveTheLeader(t *testing.T) {
	u := newUser(t, "leader")
	release, first := u.held(), u.leader()
	u.in(system).kubectl("delete", "pod", first, "--wait=false")
	release()
	if u.awaitRoomVerified(); u.leader() == first {
		t.Errorf("%s still leads", first)
	}
}

func TestManagersAreKilledInMidRun(t *testing.T) {
	u := newUser(t, "killed")
	release := u.held()
	// The containers are asked for by name, so that nothing else can be hit.
	for id := range strings.FieldsSeq(u.in(system).kubectl("get", "pods", "-o", "jsonpath={.items[*].status.containerStatuses[?(@.state.running)].containerID}")) {
		u.run("ctr", "-n", "k8s.io", "tasks", "kill", "--signal", "SIGKILL", strings.TrimPrefix(id, "containerd://"))
	}
	release()
	u.awaitRoomVerified()
	u.in(system).expect(`137`, "get", "pods", "-o", "jsonpath={.items[*].status.containerStatuses[0].lastState.terminated.exitCode}")
}

func TestAPIServerRestartsInMidRun(t *testing.T) {
	u := newUser(t, "restart")
	u.held()()
	pidFile := filepath.Join(os.Getenv("HYPERBARRIER_TEST_CLUSTER"), "kube-apiserver.pid")
	before := u.read(pidFile)
	u.run("sh", "-c", "kill -KILL "+before)
	if u.awaitRoomVerified(); u.read(pidFile) == before {
		t.Error("the API server did not restart")
	}
}

func TestRunningPodIsDeleted(t *testing.T) {
	u := newUser(t, "deleted")
	u.applyRoom("solver: {resources: {limits: {cpu: 40m}}}", "search: {methods: [PairBarriers]}")
	u.kubectl("delete", "pod", "--now", u.await(`^\S+`, "get", "pods", "--field-selector=status.phase=Running", "-o", "jsonpath={.items[*].metadata.name}"))
	u.awaitRoomVerified()
}

func TestSolverRunsOutOfMemory(t *testing.T) {
	u := newUser(t, "memory")
	u.applyRoom("solver: {resources: {limits: {memory: 6Mi}}}", "search: {methods: [PairBarriers], maxDegree: 2}")
	u.awaitRoom("Inconclusive/False/SearchFailed: .*ran out of memory")
	u.applyRoom("search: {methods: [PairBarriers], maxDegree: 2}")
	u.awaitRoomVerified()
}

func TestSolverPassesItsDeadline(t *testing.T) {
	u := newUser(t, "deadline")
	u.applyRoom("search: {methods: [Invariants], maxDegree: 2, timeout: 1ns}")
	u.awaitRoom("Inconclusive/False/TimedOut")
	u.applyRoom()
	u.awaitRoomVerified()
}

func TestImageCannotBePulled(t *testing.T) {
	u := newUser(t, "image")
	// Nothing listens on this port of the cluster's own loopback.
	u.upgrade("solver.image=localhost:1/missing:dev")
	u.applyRoom()
	u.awaitRoom("/False/ImageUnavailable: .*localhost:1/missing:dev")
	u.upgrade()
	u.awaitRoomVerified()
}

func TestQuotaRefusesThePods(t *testing.T) {
	u := newUser(t, "quota")
	u.kubectl("create", "quota", "none", "--hard=pods=0")
	u.await("0", "get", "quota/none", "-o", "jsonpath={.status.hard.pods}")
	u.applyRoom()
	u.awaitRoom("/False/PodRefused: .*exceeded quota")
	u.kubectl("delete", "quota/none")
	u.awaitRoomVerified()
}

const injector = `apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicy
metadata: {name: %[1]s}
spec:
  reinvocationPolicy: Never
  matchConstraints:
    namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: %[1]s}}
    objectSelector: {matchLabels: {%[2]s}}
    resourceRules: [{apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [pods]}]
  mutations: [{patchType: ApplyConfiguration, applyConfiguration: {expression: "Object{spec: Object.spec{%[3]s}}"}}]
---
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicyBinding
metadata: {name: %[1]s}
spec: {policyName: %[1]s}
`

// inject adds a field to the namespace's new pods that have a label, waits for a sign that it does, and returns the policy's file.
func (u user) inject(label, field, sign string) string {
	policy := u.file(fmt.Sprintf(injector, u.namespace, strings.Replace(label, "=", ": ", 1), field))
	u.kubectl("apply", "-f", policy)
	const secure = `{"spec":{"securityContext":{"runAsNonRoot":true,"seccompProfile":{"type":"RuntimeDefault"}},` +
		`"containers":[{"name":"probe","image":"none","securityContext":{"allowPrivilegeEscalation":false,"capabilities":{"drop":["ALL"]}}}]}}`
	for range 300 {
		if out, _ := u.try("run", "probe", "--image=none", "--labels="+label, "--overrides="+secure, "--dry-run=server", "-o", "yaml"); strings.Contains(out, sign) {
			return policy
		}
		time.Sleep(200 * time.Millisecond)
	}
	u.Fatal("the policy has no effect")
	return ""
}

// Our pods meet "restricted", so it takes an injector, as of a service mesh, to get them refused.
func TestPodSecurityRefusesThePods(t *testing.T) {
	u := newUser(t, "security")
	policy := u.inject("app.kubernetes.io/managed-by=hyperbarrier", "hostIPC: true", "hostIPC")
	u.applyRoom()
	u.awaitRoom("/False/PodRefused: .*violates PodSecurity")
	u.kubectl("delete", "-f", policy)
	u.awaitRoomVerified()
}

func TestObjectIsReplacedAndItsPartsDeletedInMidRun(t *testing.T) {
	u := newUser(t, "replaced")
	u.held()
	u.kubectl("delete", "hv/room-robustness")
	release := u.held()
	u.kubectl("delete", "--wait=false", u.await(`^\S+`, "get", "jobs", "-o", "name"), u.await(`(\S+)\n$`, "get", "bs", "-o", "name"))
	release()
	u.awaitRoomVerified()
	stored := u.kubectl("get", "hv/room-robustness", "-o", "jsonpath={.status.proof.configMaps[0]}")
	u.kubectl("delete", "configmap", "--wait=false", stored)
	u.await(stored, "get", "configmap", stored)
	u.awaitRoomVerified()
	u.kubectl("delete", "hv/room-robustness")
	u.awaitNothingLeft()
}

func TestNamespaceIsDeletedInMidRun(t *testing.T) {
	u := newUser(t, "doomed")
	u.held()
	u.kubectl("delete", "namespace", u.namespace, "--timeout=3m")
	u.expect(`^$`, "get", "hv,bs,jobs,pods,configmaps", "-o", "name")
}
