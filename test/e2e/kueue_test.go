//go:build e2e

package e2e

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const kueueSettings = `apiVersion: config.kueue.x-k8s.io/v1beta2
kind: Configuration
namespace: kueue-system
health: {healthProbeBindAddress: "127.0.0.1:8082"}
metrics: {bindAddress: "0"}
webhook: {host: 127.0.0.1, port: 443, certDir: %s}
leaderElection: {leaderElect: false}
integrations: {frameworks: [batch/job]}
featureGates: {VisibilityOnDemand: false}
`

const kueueQueue = `apiVersion: kueue.x-k8s.io/v1beta2
kind: ResourceFlavor
metadata: {name: any}
---
apiVersion: kueue.x-k8s.io/v1beta2
kind: ClusterQueue
metadata: {name: %[1]s}
spec:
  namespaceSelector: {}
  resourceGroups:
    - coveredResources: [cpu, memory]
      flavors: [{name: any, resources: [{name: cpu, nominalQuota: %[2]q}, {name: memory, nominalQuota: 8Gi}]}]
---
apiVersion: kueue.x-k8s.io/v1beta2
kind: LocalQueue
metadata: {name: proofs}
spec: {clusterQueue: %[1]s}
`

// startKueue installs Kueue's own manifests, webhooks included, with a process in the place of its Deployment.
func (u user) startKueue() {
	u = u.in("kueue-system")
	manifests := u.kubectl("kustomize", filepath.Join(u.pinnedSource("kueue", "sigs.k8s.io/kueue"), "config/default"))
	wanted := regexp.MustCompile(`(?m)^kind: (Namespace|CustomResourceDefinition|Secret|\w+WebhookConfiguration)$`)
	var kept strings.Builder
	for document := range strings.SplitSeq(manifests, "\n---\n") {
		if wanted.MatchString(document) {
			kept.WriteString(document + "\n---\n")
		}
	}
	u.kubectl("apply", "--server-side", "-f", u.file(kept.String()))
	u.Cleanup(func() {
		u.run("kubectl", "delete", "mutatingwebhookconfigurations,validatingwebhookconfigurations", "-l", "app.kubernetes.io/name=kueue")
	})
	u.kubectl("create", "service", "externalname", "kueue-webhook-service", "--external-name=localhost")

	// Kueue writes its certificate to a Secret, and waits for the kubelet to mount that.
	mount := u.TempDir()
	u.startProcess(u.pinnedTool("kueue"), "--config", u.file(fmt.Sprintf(kueueSettings, mount)))
	for _, key := range []string{"tls.key", "tls.crt"} {
		u.writeFile(filepath.Join(mount, key), u.secretValue("kueue-webhook-server-cert", key))
	}
}

// grantQuota gives the namespace a queue named proofs, with so much CPU.
func (u user) grantQuota(cpu string) {
	u.Helper()
	u.await(`localqueue`, "apply", "-f", u.file(fmt.Sprintf(kueueQueue, u.namespace, cpu))) // Kueue's webhook may not serve yet
	u.kubectl("wait", "--for=condition=Active", "--timeout=2m", "localqueue/proofs")
}

func TestEcosystemKueue(t *testing.T) {
	admin := newUser(t, "kueue")
	admin.startKueue()
	defer admin.upgrade()

	t.Run("admits searches by quota", func(t *testing.T) {
		u := newUser(t, "rationed")
		u.grantQuota("100m") // what one solver requests
		// Pods that cannot be scheduled keep their quota, so the count stands still.
		u.kubectl("apply", "-f", u.file(strings.Replace(u.read(room), "metadata:\n", "metadata:\n  labels: {kueue.x-k8s.io/queue-name: proofs}\n", 1)+
			"  solver: {nodeSelector: {example.com/rationed: open}}\n"))
		awaitAdmitted := func(count int) {
			t.Helper()
			u.await(fmt.Sprintf(`^%d [1-9]`, count), "get", "localqueue/proofs", "-o", "jsonpath={.status.admittedWorkloads} {.status.pendingWorkloads}")
			u.await(fmt.Sprintf(`^(pod/\S+\n){%d}$`, count), "get", "pods", "-o", "name")
		}
		awaitAdmitted(1)
		u.grantQuota("200m")
		awaitAdmitted(2)
		u.kubectl("label", "node/node", "example.com/rationed=open")
		u.awaitRoomVerified()
		u.await(`^0 0$`, "get", "localqueue/proofs", "-o", "jsonpath={.status.admittedWorkloads} {.status.pendingWorkloads}")
	})

	t.Run("a Job that it never admits is named and holds up no other namespace", func(t *testing.T) {
		starved, fed := newUser(t, "starved"), newUser(t, "fed")
		starved.grantQuota("0")
		fed.grantQuota("2")
		starved.upgrade("solver.queueName=proofs", "maxSearches=2", "startDeadline=20s")
		starved.awaitNewManagers()
		starved.applyRoom()
		starved.await(`^2$`, "get", "localqueue/proofs", "-o", "jsonpath={.status.pendingWorkloads}")

		fed.applyRoom()
		starved.awaitRoom("/False/.*Kueue")
		fed.awaitRoomVerified()
		fed.expect(`True`, "get", "workloads", "-o", `jsonpath={.items[*].status.conditions[?(@.type=="Admitted")].status}`)
		starved.expect(`^$`, "get", "pods", "-o", "name")
		starved.awaitRoom("/False/.*Kueue")

		starved.grantQuota("2")
		starved.awaitRoomVerified()
	})
}
