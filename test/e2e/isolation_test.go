//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	registration "k8s.io/api/admissionregistration/v1"

	"hyperbarrier.dev/hyperbarrier/test/webhook"
)

const (
	// fewPods keeps the room to the three searches that prove it.
	fewPods = "search: {methods: [PairBarriers], parallelism: 2}"
	// pause is the one image, other than ours, that the cluster has. It runs until it is stopped.
	pause = "localhost/pause:dev"
)

func container(name, image, more string) string {
	return fmt.Sprintf(`{"name":%q,"image":%q,%s"securityContext":{"allowPrivilegeEscalation":false,"capabilities":{"drop":["ALL"]}}}`, name, image, more)
}

func adding(path, value string) string {
	return fmt.Sprintf(`{"op":"add","path":%q,"value":%s}`, path, value)
}

func (u user) patching(operations ...string) webhook.Server {
	return webhook.Serve(u, webhook.Patching("["+strings.Join(operations, ",")+"]"))
}

// guard puts the namespace's new objects of one resource to a webhook, until lift.
func (u user) guard(resource string, server webhook.Server) (lift func()) {
	text, err := json.Marshal(server.Guarding(u.namespace, registration.Create, resource))
	if err != nil {
		u.Fatal(err)
	}
	file := u.file(string(text))
	u.kubectl("create", "-f", file)
	lift = func() { u.kubectl("delete", "--ignore-not-found", "-f", file) }
	u.Cleanup(lift)
	for range 300 {
		if out, _ := u.try("create", "secret", "generic", "probe", "--dry-run=server"); strings.Contains(out, webhook.InForce) {
			return lift
		}
		time.Sleep(200 * time.Millisecond)
	}
	u.Fatal("the webhook has no effect")
	return nil
}

// troubles are those of one team each. A cause is matched against "reason: message".
var troubles = []struct {
	team, cause string
	begin       func(user) (end func())
}{
	{"denied", "Refused: .*needs a cost centre", func(u user) func() {
		return u.guard("jobs", webhook.Serve(u, webhook.Denying("needs a cost centre")))
	}},
	{"injector-down", "PodRefused: .*failed calling webhook", func(u user) func() {
		server := u.patching()
		server.Close()
		return u.guard("pods", server)
	}},
	{"sidecar-missing", "ImageUnavailable: .*localhost:1/proxy:dev of the container proxy", func(u user) func() {
		// Nothing listens on this port of the cluster's own loopback.
		return u.guard("pods", u.patching(adding("/spec/initContainers", "["+container("proxy", "localhost:1/proxy:dev", `"restartPolicy":"Always",`)+"]")))
	}},
	{"init-endless", "PodNotStarted: .*init container setup", func(u user) func() {
		return u.guard("pods", u.patching(adding("/spec/initContainers", "["+container("setup", pause, "")+"]")))
	}},
	{"never-admitted", "NotAdmitted: .*Kueue", func(u user) func() {
		lift := u.guard("jobs", u.patching(adding("/spec/suspend", "true")))
		return func() {
			lift()
			for job := range strings.FieldsSeq(u.kubectl("get", "jobs", "-o", "name")) {
				_, _ = u.try("patch", job, "-p", `{"spec":{"suspend":false}}`) // it may have given up its turn meanwhile
			}
		}
	}},
}

const silentNode = `apiVersion: v1
kind: Node
metadata: {name: silent, labels: {example.com/remote: open}}
spec: {taints: [{key: example.com/remote, effect: NoSchedule}]}
status:
  allocatable: {cpu: "1", memory: 1Gi, pods: "1"}
  capacity: {cpu: "1", memory: 1Gi, pods: "1"}
  conditions: [{type: Ready, status: "True"}]
`

// loseNode puts a solver on a node for which the test says a kubelet's last words. The rest is up to the real controllers.
func (u user) loseNode() (replace func()) {
	u.kubectl("create", "-f", u.file(silentNode))
	u.Cleanup(func() { u.kubectl("delete", "node/silent") })
	u.applyRoom("search: {methods: [PairBarriers], parallelism: 1}", "solver: {nodeSelector: {example.com/remote: open}, tolerations: [{key: example.com/remote}]}")
	pod := u.await(`^\S+`, "get", "pods", "--field-selector=spec.nodeName=silent", "-o", "name")
	u.kubectl("patch", pod, "--subresource=status", "-p", fmt.Sprintf(`{"status":{"phase":"Running",
		"conditions":[{"type":"Ready","status":"True"},{"type":"ContainersReady","status":"True"}],
		"containerStatuses":[{"name":"solver","ready":true,"state":{"running":{"startedAt":%q}}}]}}`, time.Now().UTC().Format(time.RFC3339)))
	return func() { u.kubectl("label", "node/node", "example.com/remote=open") }
}

func TestOneTeamsTroubleStopsNoOther(t *testing.T) {
	admin := newUser(t, "isolation")
	admin.upgrade("maxSearches=4", "startDeadline=30s")
	admin.awaitNewManagers()
	t.Cleanup(func() { admin.upgrade() })

	t.Run("more troubles than turns", func(t *testing.T) {
		remote := newUser(t, "node-lost")
		ends := []func(){remote.loseNode()}
		var teams []user
		for _, trouble := range troubles {
			u := newUser(t, trouble.team)
			teams, ends = append(teams, u), append(ends, trouble.begin(u))
			u.applyRoom(fewPods)
		}
		bystander := newUser(t, "bystander")
		bystander.applyRoom(fewPods)
		bystander.awaitRoomVerified()
		for k, u := range teams {
			u.awaitRoom("/False/" + troubles[k].cause)
		}
		remote.await(`HyperVerification|BarrierSearch`, "get", "events", "--field-selector=reason=NodeLost", "-o", "jsonpath={.items[*].involvedObject.kind}")
		remote.awaitRoom("/False/(NodeLost|Unschedulable)")
		for _, end := range ends {
			end()
		}
		for _, u := range append(teams, remote) {
			u.awaitRoomVerified()
		}
	})

	t.Run("a cordoned node and a new leader", func(t *testing.T) {
		u, bystander := newUser(t, "cordoned"), newUser(t, "tolerant")
		u.kubectl("cordon", "node")
		t.Cleanup(func() { u.kubectl("uncordon", "node") })
		u.applyRoom(fewPods)
		for k := range 3 {
			u.kubectl("apply", "-f", u.file(strings.Replace(u.read(room), "name: room-robustness", fmt.Sprint("name: room-", k), 1)))
		}
		expectBound := func() {
			if jobs := strings.Fields(u.kubectl("get", "jobs", "-o", "name")); len(jobs) > 4 {
				t.Fatalf("under maxSearches=4 these Jobs can run: %v", jobs)
			}
		}
		u.awaitRoom("/False/Unschedulable")
		expectBound()
		u.in(system).kubectl("delete", "pod", u.leader())
		bystander.applyRoom(fewPods, "solver: {tolerations: [{key: node.kubernetes.io/unschedulable}]}")
		for range 240 {
			if expectBound(); bystander.kubectl("get", "hv", "-o", "jsonpath={.items[0].status.verdict}") != "" {
				break
			}
			time.Sleep(time.Second)
		}
		bystander.awaitRoomVerified()
		u.kubectl("delete", "hv", "room-0", "room-1", "room-2")
		u.kubectl("uncordon", "node")
		u.awaitRoomVerified()
	})
}

// With 16 containers the kubelet keeps 768 bytes of each one's termination message.
func TestSidecarsThatCutTheMessageAndNeverExitHoldNoResultBack(t *testing.T) {
	u := newUser(t, "meshed")
	var sidecars []string
	for k := range 15 {
		sidecars = append(sidecars, adding("/spec/containers/0", container(fmt.Sprint("proxy-", k), pause, "")))
	}
	u.guard("pods", u.patching(sidecars...))
	neighbour := newUser(t, "beside-meshed")
	neighbour.applyRoom()
	u.kubectl("apply", "-f", "config/samples/room-barrier.yaml")
	message := u.await(`^\{.*`, "get", "pods", "-o", `jsonpath={.items[*].status.containerStatuses[?(@.name=="solver")].state.terminated.message}`)
	if json.Valid([]byte(message)) {
		t.Errorf("the message was not cut: %s", message)
	}
	u.kubectl("wait", "--for=condition=Ready", "--timeout=3m", "bs/room-barrier")
	u.expect(`^Found $`, "get", "bs/room-barrier", "-o", "jsonpath={.status.outcome} {.status.reruns}")
	neighbour.awaitRoomVerified()
	u.await(`^$`, "get", "jobs,pods", "-o", "name")
}
