//go:build e2e

package e2e

import (
	"cmp"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

const chart = "charts/hyperbarrier"

func TestChartRendersEachValue(t *testing.T) {
	const (
		monitor = "metrics.serviceMonitor.enabled=true"
		policy  = "solver.networkPolicy.enabled=true"
	)
	digest := "sha256:" + strings.Repeat("0f", 32)
	for name, c := range map[string]struct{ release, values, want, unwanted string }{
		"defaults":               {want: `kind: PodDisruptionBudget`, unwanted: `kind: (Secret|NetworkPolicy)|--solver-defaults|--leader-election-id`},
		"no budget":              {values: "podDisruptionBudget.enabled=false", want: `kind: Deployment`, unwanted: `PodDisruptionBudget`},
		"digest":                 {values: "image.tag=old,image.digest=" + digest, want: `image: "hyperbarrier@` + digest + `".*--solver-image=hyperbarrier@` + digest, unwanted: `:old`},
		"turns":                  {values: "maxSearchesPerNamespace=3,startDeadline=1m30s", want: `--max-searches-per-namespace=3\n.*--start-deadline=1m30s\n`},
		"another release":        {release: "plant", want: `--leader-election-id=plant-hyperbarrier-manager\n`},
		"a lease by name":        {release: "plant", values: "leaseName=hyperbarrier.dev", want: `--leader-election-id=hyperbarrier.dev\n`},
		"OpenShift":              {values: monitor, want: `credentials: {name: hyperbarrier-scraper, key: token}`, unwanted: `bearerTokenFile|runAsUser|runAsGroup|fsGroup`},
		"readers and a monitor":  {values: monitor + ",metrics.readers[0].name=mine,metrics.readers[0].namespace=other", want: `name: "mine", namespace: "other"}\n[^\n]*name: "hyperbarrier-scraper"`},
		"Prometheus's own token": {values: monitor + ",metrics.serviceMonitor.bearerTokenFile=/token", want: `bearerTokenFile: "/token"`, unwanted: `scraper`},
		"no metrics":             {values: monitor + ",metrics.enabled=false", want: `kind: Deployment`, unwanted: `scraper|ServiceMonitor`},
		"policy where it serves": {values: policy + ",watchNamespace=plant", want: `name: hyperbarrier-solvers\n  namespace: "plant"`},
		"policies":               {values: policy + ",solver.networkPolicy.namespaces={a,b}", want: `-solvers\n  namespace: "a".*-solvers\n  namespace: "b"`},
	} {
		t.Run(name, func(t *testing.T) {
			rendered := user{TB: t}.run("helm", "template", cmp.Or(c.release, "hyperbarrier"), chart, "--set=crds.install=false", "--set="+c.values)
			if !regexp.MustCompile("(?s)" + c.want).MatchString(rendered) {
				t.Errorf("nothing matches %s in\n%s", c.want, rendered)
			}
			if found := regexp.MustCompile(c.unwanted).FindString(rendered); found != "" {
				t.Errorf("the manifest has %s", found)
			}
		})
	}
}

func TestChartNamesABadValue(t *testing.T) {
	for value, place := range map[string]string{
		"image.digest=4f1c":                 "/image/digest",
		"logLevel=loud":                     "/logLevel",
		"startDeadline=0s":                  "/startDeadline",
		"startDeadline=soon":                "/startDeadline",
		"maxSearchesPerNamespace=-1":        "/maxSearchesPerNamespace",
		"leaseName=My_Lease":                "/leaseName",
		"solver.queue=proofs":               "'queue'",
		"solver.annotations.inject=false":   "/solver/annotations/inject",
		"solver.networkPolicy.enabled=true": "solver.networkPolicy.namespaces",
	} {
		if out, err := exec.Command("helm", "template", chart, "--set", value).CombinedOutput(); err == nil || !strings.Contains(string(out), place) {
			t.Errorf("%s gave %v and\n%.300s\nwant a complaint about %s", value, err, out, place)
		}
	}
}

func TestChartIsAConditionalSubchart(t *testing.T) {
	u, parent := user{TB: t}, t.TempDir()
	u.run("cp", u.file(`apiVersion: v2
name: platform
version: 1.0.0
dependencies: [{name: hyperbarrier, version: ">=0.1.0", condition: hyperbarrier.enabled}]
`), filepath.Join(parent, "Chart.yaml"))
	u.run("helm", "package", chart, "-d", filepath.Join(parent, "charts"))
	for enabled, want := range map[string]bool{"true": true, "false": false} {
		rendered := u.run("helm", "template", "site", parent, "--set", "global.region=north,hyperbarrier.enabled="+enabled)
		if strings.Contains(rendered, "name: site-hyperbarrier-manager") != want {
			t.Errorf("enabled=%s gave\n%.500s", enabled, rendered)
		}
	}
}

const solverValues = `logLevel: debug
maxSearchesPerNamespace: 4
startDeadline: 5m
solver:
  nodeSelector: {kubernetes.io/os: linux}
  tolerations: [{key: example.com/batch, operator: Exists}]
  affinity:
    nodeAffinity:
      requiredDuringSchedulingIgnoredDuringExecution:
        nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/hostname, operator: Exists}]}]
  priorityClassName: proofs
  labels: {team: control}
  annotations: {linkerd.io/inject: disabled, example.com/note: 'a "b": $$ #c'}
  queueName: proofs
  networkPolicy: {enabled: true, namespaces: [values]}
`

func TestValuesReachTheManagerAndItsPods(t *testing.T) {
	u := newUser(t, "values")
	const repository = "docker.io/library/hyperbarrier"
	digest := regexp.MustCompile(`sha256:\w+`).FindString(u.run("ctr", "-n", "k8s.io", "images", "list", "name=="+repository+":dev"))
	u.run("ctr", "-n", "k8s.io", "images", "tag", "--force", repository+":dev", repository+"@"+digest)
	u.kubectl("create", "priorityclass", "proofs", "--value=-1")
	defer u.upgrade()
	u.run("helm", "upgrade", "-n", system, "hyperbarrier", chart, "--reset-values", "-f", u.file(solverValues), "--set", "image.digest="+digest)
	u.awaitNewManagers()
	u.applyRoom()
	u.awaitRoomVerified()

	for path, want := range map[string]string{
		".spec.containers[0].image":                    "hyperbarrier@" + digest,
		".spec.nodeSelector":                           `{"kubernetes.io/os":"linux"}`,
		".spec.tolerations[0].key":                     "example.com/batch",
		".spec.affinity..key":                          "kubernetes.io/hostname",
		".spec.priorityClassName":                      "proofs",
		".spec.securityContext.runAsUser":              "",
		".metadata.labels.team":                        "control",
		`.metadata.labels.kueue\.x-k8s\.io/queue-name`: "proofs",
		`.metadata.annotations.linkerd\.io/inject`:     "disabled",
		`.metadata.annotations.example\.com/note`:      `a "b": $$ #c`,
	} {
		u.expect("^"+regexp.QuoteMeta(want)+"$", "get", "pods", "-o", "jsonpath={.items[0]"+path+"}")
	}
	u.in(system).expect(`"level":"DEBUG`, "logs", u.leader())

	// This cluster's network enforces no policy, so only the policy's reach is tested.
	u.expect(`^\["Ingress","Egress"\]$`, "get", "networkpolicy/hyperbarrier-solvers", "-o", "jsonpath={.spec.policyTypes}{.spec.ingress}{.spec.egress}")
	selector := u.selector("networkpolicy/hyperbarrier-solvers", ".spec.podSelector")
	u.expect(`^$`, "get", "pods", "-l", strings.Replace(selector, "=", "!=", 1), "-o", "name")
	u.in(system).expect(`^$`, "get", "pods", "-l", selector, "-o", "name")
}

func TestBudgetKeepsOneManagerOfTwoAndLetsALoneOneGo(t *testing.T) {
	u := newUser(t, "budget").in(system)
	evict := func(pod string) (string, error) {
		eviction := u.file(`{"apiVersion":"policy/v1","kind":"Eviction","metadata":{"name":"` + pod + `"}}`)
		return u.try("create", "--raw", "/api/v1/namespaces/"+system+"/pods/"+pod+"/eviction", "-f", eviction)
	}
	awaitHealthy := func(count string) {
		u.await("^"+count+" 1$", "get", "pdb/hyperbarrier-manager", "-o", "jsonpath={.status.currentHealthy} {.status.disruptionsAllowed}")
	}
	defer u.upgrade()

	pods := u.awaitNewManagers()
	awaitHealthy("2")
	// As in a drain, the node takes no new pod.
	u.kubectl("cordon", "node")
	defer u.kubectl("uncordon", "node")
	if out, err := evict(pods[0]); err != nil {
		t.Fatalf("the first of two managers cannot be evicted: %s", out)
	}
	if out, _ := evict(pods[1]); !strings.Contains(out, "disruption budget") {
		t.Fatalf("evicting the second of two managers gave %s", out)
	}
	u.upgrade("replicas=1")
	awaitHealthy("1")
	if out, err := evict(pods[1]); err != nil {
		t.Errorf("a lone manager cannot be evicted: %s", out)
	}
}

// awaitNewManagers waits until the pods of earlier rollouts are gone and one of the rest leads, and returns their names.
func (u user) awaitNewManagers() (pods []string) {
	u.Helper()
	u = u.in(system)
	u.kubectl("rollout", "status", "--timeout=3m", "deployment/hyperbarrier-manager")
	u.await(`^$`, "get", "pods", "-o", "jsonpath={.items[*].metadata.deletionTimestamp}")
	pods = strings.Fields(u.kubectl("get", "pods", "-o", "jsonpath={.items[*].metadata.name}"))
	u.eventually("a new manager leads", func() bool { return slices.Contains(pods, u.leader()) })
	return pods
}

// selector returns the matchLabels at a path of an object, as kubectl's -l takes them.
func (u user) selector(object, path string) string {
	u.Helper()
	labels := u.kubectl("get", object, "-o", "go-template={{range $key, $value := "+path+".matchLabels}}{{$key}}={{$value}},{{end}}")
	return strings.TrimSuffix(labels, ",")
}

// eventually waits for what no one call of kubectl can show.
func (u user) eventually(claim string, holds func() bool) {
	u.Helper()
	for deadline := time.Now().Add(4 * time.Minute); !holds(); time.Sleep(time.Second) {
		if time.Now().After(deadline) {
			u.Fatalf("gave up waiting until %s", claim)
		}
	}
}
