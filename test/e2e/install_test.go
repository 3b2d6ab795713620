//go:build e2e

package e2e

import (
	"crypto/tls"
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestUpgradeKeepsVerdictsAndUninstallKeepsObjects(t *testing.T) {
	u := newUser(t, "upgrade")
	u.applyRoom()
	u.awaitRoomVerified()
	jobs := func() string { return u.kubectl("get", "jobs", "-o", "jsonpath={.items[*].metadata.uid}") }
	u.await(`^(1 ?){3,}$`, "get", "jobs", "-o", `jsonpath={range .items[*]}{.status.succeeded}{end}`)
	before, jobsBefore := u.versions(), jobs()

	// An older release would have an older CRD.
	const crd = "crd/hyperverifications.hyperbarrier.dev"
	older := t.TempDir()
	u.run("cp", "-r", "charts/hyperbarrier/.", older)
	u.run("sed", "-i", "s/^    - hv$/&\\n    - old/", older+"/generated/crds/hyperbarrier.dev_hyperverifications.yaml")
	u.run("helm", "upgrade", "-n", system, "hyperbarrier", older, "--reuse-values")
	u.expect(`old`, "get", crd, "-o", "jsonpath={.spec.names.shortNames}")
	u.run("ctr", "-n", "k8s.io", "images", "tag", "--force", "docker.io/library/hyperbarrier:dev", "docker.io/library/hyperbarrier:next")
	u.upgrade("image.tag=next", "watchNamespace="+u.namespace, "metrics.dashboard.enabled=true")
	u.expect(`^\["hv"\]$`, "get", crd, "-o", "jsonpath={.spec.names.shortNames}")
	// A verdict for another object shows that the new manager is at work, with its rights in this namespace alone.
	u.kubectl("apply", "-f", u.file(strings.Replace(strings.Replace(u.read(room), "name: room-robustness", "name: later", 1), "forall p.", "forall p forall", 1)))
	u.kubectl("wait", "--for=condition=Complete", "--timeout=3m", "hv/later")
	u.kubectl("delete", "hv/later")
	if answer, _ := u.in("default").try("auth", "can-i", "list", "pods", "--as=system:serviceaccount:"+system+":hyperbarrier-manager"); answer != "no\n" {
		t.Errorf("the manager of one namespace may list pods in another: %s", answer)
	}
	if after := u.versions(); after != before || jobs() != jobsBefore {
		t.Errorf("the objects went from\n%s\nto\n%s\nand the Jobs from %s to %s", before, after, jobsBefore, jobs())
	}

	u.run("helm", "uninstall", "-n", system, "hyperbarrier")
	u.in(system).await(`^$`, "get", "deployments,pods,services,roles", "-o", "name")
	u.checkStoredProof("room-robustness", room)

	// The one-file installer gives the same operator.
	installer := u.file(u.kubectl("kustomize", "config/default"))
	u.run("kubectl", "apply", "--server-side", "--force-conflicts", "-f", installer)
	u.applyRoom("search: {methods: [Invariants]}")
	u.awaitRoomVerified()
	for document := range strings.SplitSeq(u.read(installer), "\n---\n") {
		if !strings.Contains(document, "\nkind: Namespace") && !strings.Contains(document, "\nkind: CustomResourceDefinition") {
			u.run("kubectl", "delete", "-f", u.file(document))
		}
	}
	u.upgrade()
}

func TestRolesAggregateAndAskForLittle(t *testing.T) {
	u := newUser(t, "roles")
	for _, role := range []string{"view", "edit"} {
		u.kubectl("create", "rolebinding", role, "--clusterrole="+role, "--user="+role)
	}
	const manager = "system:serviceaccount:" + system + ":hyperbarrier-manager"
	for question, want := range map[string]string{
		"list hv --as=view": "yes", "create hv --as=view": "no", "get bs --as=edit": "yes", "create hv --as=edit": "yes",
		"update hv --subresource=status --as=edit": "no", "get secrets --as=" + manager: "no", "create pods --as=" + manager: "no",
	} {
		if answer, _ := u.try(append([]string{"auth", "can-i"}, strings.Fields(question)...)...); answer != want+"\n" {
			t.Errorf("can-i %s: %s", question, answer)
		}
	}
	if manifest := u.run("helm", "get", "manifest", "-n", system, "hyperbarrier"); strings.Contains(manifest, `- '*'`) {
		t.Error("a role has a wildcard")
	}
}

func TestMetricsNeedATokenWithTheRole(t *testing.T) {
	u := newUser(t, "metrics")
	u.kubectl("create", "serviceaccount", "stranger")
	u.applyRoom()
	u.awaitRoomVerified()
	for token, want := range map[string]string{
		"": "Unauthorized", "nonsense": "Unauthorized", u.kubectl("create", "token", "stranger"): "Forbidden",
		u.readerToken(): `hyperbarrier_verifications{object_namespace="metrics",ready="True",state="Verified"} 1`,
	} {
		if body := u.scrapeLeader(token); !strings.Contains(body, want) {
			t.Errorf("got %.200s; want %s", body, want)
		}
	}
}

// readerToken makes an account that may read the metrics, and returns its token.
func (u user) readerToken() string {
	u.kubectl("create", "serviceaccount", "reader")
	u.kubectl("create", "clusterrolebinding", u.namespace+"-reader", "--clusterrole=hyperbarrier-metrics-reader", "--serviceaccount="+u.namespace+":reader")
	return u.kubectl("create", "token", "reader")
}

func (u user) scrapeLeader(token string) string {
	u.Helper()
	address := u.in(system).kubectl("get", "pod", u.leader(), "-o", "jsonpath={.status.podIP}")
	request, err := http.NewRequestWithContext(u.Context(), http.MethodGet, "https://"+address+":8443/metrics", nil)
	if err != nil {
		u.Fatal(err)
	}
	request.Header.Set("Authorization", "Bearer "+strings.TrimSpace(token))
	scraper := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}} // the certificate is self-signed
	response, err := scraper.Do(request)
	if err != nil {
		u.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		u.Fatal(err)
	}
	return string(body)
}
