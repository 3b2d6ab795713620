//go:build e2e

package e2e

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// lastRelease loads the image hyperbarrier:release into the node, and returns the folder of that release's source.
func (u user) lastRelease() string {
	u.Helper()
	var complaints strings.Builder
	build := exec.Command("hack/cluster/release")
	build.Stderr = &complaints
	out, err := build.Output()
	if err != nil {
		u.Fatalf("hack/cluster/release: %v\n%s", err, &complaints)
	}
	folder := strings.TrimSpace(string(out))
	if folder == "" {
		u.Skip(&complaints)
	}
	u.run("ctr", "-n", "k8s.io", "images", "import", filepath.Join(folder, "image.tar"))
	return folder
}

// inventory has a line for each verification, search, stored document and Job, with its UID and its result.
func (u user) inventory() []string {
	const line = `{.kind} {.metadata.name} {.metadata.uid} {.status.verdict}{.status.outcome} {.status.proof}{.status.reruns}{"\n"}`
	return slices.Collect(strings.Lines(u.kubectl("get", "hv,bs,configmaps,jobs", "-o", "jsonpath={range .items[*]}"+line+"{end}")))
}

// awaitRest waits until every verification, search and Job in the namespace has ended.
func (u user) awaitRest() {
	u.Helper()
	u.kubectl("wait", "--for=condition=Complete", "--timeout=5m", "hv", "--all")
	u.kubectl("wait", "--for=condition=Complete", "--timeout=2m", "bs", "--all")
	// The Job of a cancelled search goes, and the others succeed.
	u.await(`^(1 )*$`, "get", "jobs", "-o", "jsonpath={range .items[*]}{.status.succeeded} {end}")
}

// missingFrom returns the lines that others lacks.
func missingFrom(others, lines []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

func TestUpgradeFromTheLastReleaseKeepsProofsAndRepeatsNoSearch(t *testing.T) {
	decided, undecided, unfinished := newUser(t, "old-decided"), newUser(t, "old-undecided"), newUser(t, "old-unfinished")
	u, old := decided, decided.lastRelease()
	defer u.upgrade()
	// The old chart takes the kept CRDs back to its own version.
	u.run("helm", "uninstall", "-n", system, "hyperbarrier")
	u.run("helm", "install", "-n", system, "hyperbarrier", filepath.Join(old, chart), "--force-conflicts", "--set", "image.tag=release")
	u.awaitNewManagers()

	samples := map[string]string{"room-robustness": "Verified", "vehicle-opacity": "Verified", "room-robustness-tight": "Violated"}
	sample := func(name string) string { return filepath.Join(old, "config/samples", name+".yaml") }
	for name := range samples {
		decided.kubectl("apply", "-f", sample(name))
	}
	decided.kubectl("apply", "-f", sample("room-barrier"))
	// The formula is false, and no counterexample is looked for.
	undecided.kubectl("apply", "-f", u.file(u.read(sample("room-robustness-tight"))+"  search: {methods: [PairBarriers], maxDegree: 2}\n"))
	decided.awaitRest()
	undecided.awaitRest()
	undecided.expect(`^Inconclusive$`, "get", "hv", "-o", "jsonpath={.items[*].status.verdict}")
	decided.expect(`^(hyperbarrier:release ?)+$`, "get", "pods", "-o", "jsonpath={.items[*].spec.containers[0].image}")
	letRun := unfinished.held()
	proofs := map[string]string{}
	for name := range samples {
		proofs[name] = u.run("hyperbarrier", "proof", "-n", u.namespace, name)
	}
	decidedBefore, undecidedBefore := decided.inventory(), undecided.inventory()

	u.run("helm", "upgrade", "-n", system, "hyperbarrier", chart, "--reuse-values", "--set", "image.tag=dev")
	u.awaitNewManagers()
	letRun()
	unfinished.awaitRoomVerified()
	token, checked := u.readerToken(), regexp.MustCompile(`hyperbarrier_check_duration_seconds_count{kind="stored"} ([3-9]|\d\d)`)
	u.eventually("the new manager has checked the three stored proofs", func() bool { return checked.MatchString(u.scrapeLeader(token)) })
	checker := []string{"get", "hv", "-o", "jsonpath={.items[0].status.checkerVersion}"}
	undecided.await("^"+unfinished.kubectl(checker...)+"$", checker...)
	decided.awaitRest()
	undecided.awaitRest()

	after := decided.inventory()
	if lost, made := missingFrom(after, decidedBefore), missingFrom(decidedBefore, after); len(lost)+len(made) > 0 {
		t.Errorf("the upgrade lost\n%s\nand made\n%s", lost, made)
	}
	// A new version may have more searches to try on an Inconclusive, but it keeps those that ended.
	if lost := missingFrom(undecided.inventory(), undecidedBefore); len(lost) > 0 {
		t.Errorf("the upgrade lost\n%s", lost)
	}
	for name, verdict := range samples {
		u.expect("^"+verdict+" True$", "get", "hv/"+name, "-o", `jsonpath={.status.verdict} {.status.conditions[?(@.type=="Ready")].status}`)
		u.checkStoredProof(name, sample(name))
		if u.run("hyperbarrier", "proof", "-n", u.namespace, name) != proofs[name] {
			t.Errorf("the proof of %s has changed", name)
		}
	}
}

func TestReleasesInOneNamespaceEndWithALeaseEach(t *testing.T) {
	u := newUser(t, "releases")
	oldChart := filepath.Join(u.lastRelease(), chart)
	deploy := func(release, chart, tag string) {
		u.run("helm", "upgrade", "--install", "-n", u.namespace, release, chart, "--reuse-values",
			"--set", "crds.install=false,rbac.aggregate=false,metrics.enabled=false,replicas=1,image.tag="+tag+",watchNamespace="+release)
		u.kubectl("rollout", "status", "--timeout=3m", "deployment/"+release+"-hyperbarrier-manager")
	}
	awaitLeases := func(pattern string) {
		t.Helper()
		u.await("^"+pattern+"$", "get", "leases", "-o", `jsonpath={range .items[*]}{.metadata.name}={.spec.holderIdentity} {end}`)
	}
	for _, release := range []string{"holder", "latecomer", "newcomer"} {
		u.kubectl("create", "namespace", release)
		defer u.run("helm", "uninstall", "--ignore-not-found", "-n", u.namespace, release)
	}

	deploy("holder", oldChart, "release")
	awaitLeases(`hyperbarrier.dev=holder-\S+ `)
	deploy("latecomer", oldChart, "release")

	// None of the latecomer's pods leads, so it can move. The holder's new pods must wait for its old ones.
	deploy("latecomer", chart, "dev")
	deploy("holder", chart, "dev")
	deploy("newcomer", chart, "dev")
	awaitLeases(`hyperbarrier.dev=holder-\S+ latecomer-hyperbarrier-manager=latecomer-\S+ newcomer-hyperbarrier-manager=newcomer-\S+ `)
	if manifest := u.run("helm", "get", "manifest", "-n", u.namespace, "holder"); strings.Contains(manifest, "--leader-election-id") {
		t.Error("the holder left its lease, so that an old and a new manager could both lead")
	}

	// A release that has moved stays, even when the default lease falls free.
	u.run("helm", "uninstall", "--wait", "--cascade=foreground", "-n", u.namespace, "holder")
	u.kubectl("delete", "lease/hyperbarrier.dev")
	deploy("latecomer", chart, "dev")
	u.expect(`--leader-election-id=latecomer-`, "get", "deployment/latecomer-hyperbarrier-manager", "-o", "yaml")
}
