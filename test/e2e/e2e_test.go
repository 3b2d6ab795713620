//go:build e2e

package e2e

import (
	"regexp"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/manual"
	"hyperbarrier.dev/hyperbarrier/test/networks"
)

func TestRoomIsVerifiedByPodsAndLeavesNothingBehind(t *testing.T) {
	u := newUser(t, "room")
	u.kubectl("apply", "-f", room)
	u.kubectl("wait", "--for=condition=Verified", "--timeout=3m", "hv/room-robustness")
	u.expect(`VERDICT +READY +REASON +SEARCHES +AGE\nroom-robustness +Verified +True +ProofChecked +[45] `, "get", "hv")
	u.expect(`^(HyperVerification/Found ){3}$`, "get", "bs", "-o", `jsonpath={range .items[?(@.status.outcome=="Found")]}{.metadata.ownerReferences[0].kind}/{.status.outcome} {end}`)
	u.expect(`(solve/0 .*){3}`, "get", "pods", "-o", "jsonpath={range .items[*]}{.spec.containers[0].args[0]}/{.status.containerStatuses[0].state.terminated.exitCode} {end}")
	u.checkStoredProof("room-robustness", room)
	if tree := u.run("kubectl", "hyperbarrier", "tree", "-n", u.namespace); !regexp.MustCompile(`(?s)\nroom-robustness +Verified .*─ \S+ +Found +[\d.]+ s +after `).MatchString(tree) {
		t.Errorf("the tree is\n%s", tree)
	}
	if page := u.run("kubectl", "hyperbarrier", "report", "--namespace", u.namespace, "hv/room-robustness", "-o", "-"); !strings.Contains(page, "Search: after ") || !strings.Contains(page, "<svg") {
		t.Errorf("the report is\n%.3000s", page)
	}

	u.kubectl("delete", "-f", room)
	u.awaitNothingLeft()
}

func TestTheTutorialEndsInAGate(t *testing.T) {
	newUser(t, "tutorial") // the page itself works in the default namespace
	if manual.Run(t, ".", "docs/tutorial.md", true) <= manual.Run(t, ".", "docs/tutorial.md", false) {
		t.Error("no command used the cluster")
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
	// A summary that ends with its digest has left the data to the log.
	u.expect(`"Found","bytes":\d+,"sha256":"\w+"\}`, "get", "pods", "-o", "jsonpath={.items[*].status.containerStatuses[0].state.terminated.message}")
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

func TestPendulumIsVerifiedWithItsSine(t *testing.T) {
	u := newUser(t, "pendulum")
	pendulum := u.file(u.run("hyperbarrier", "init", "pendulum"))
	u.kubectl("apply", "-f", pendulum)
	u.kubectl("wait", "--for=condition=Verified", "--timeout=3m", "hv/pendulum")
	u.expect(`(?s)sampled by Euler\(0\.05\).*th\[p\]`, "get", "hv/pendulum", "-o", "jsonpath={.status.message} {.status.barriers} {.status.invariants}")
	u.expect(`solve/0`, "get", "pods", "-o", "jsonpath={range .items[*]}{.spec.containers[0].args[0]}/{.status.containerStatuses[0].state.terminated.exitCode} {end}")
	u.checkStoredProof("pendulum", pendulum)
}

func TestCoversPassThroughTheCluster(t *testing.T) {
	u := newUser(t, "covers")
	for _, name := range []string{"henon", "van-der-pol"} {
		manifest := "testdata/cases/reach/" + name + ".yaml"
		u.kubectl("apply", "-f", manifest)
		u.kubectl("wait", "--for=condition=Verified", "--timeout=3m", "hv/"+name)
		u.expect(`^Reachability`, "get", "hv", name, "-o", "jsonpath={.status.method}")
		u.checkStoredProof(name, manifest)
	}
}

func TestEachKindOfWitnessAndCountPassesThroughTheCluster(t *testing.T) {
	u := newUser(t, "kinds")
	cases := []struct{ folder, name, field, evidence string }{
		{"alternating", "lead-by-one", "witnesses[0].foresees[0]", `^Verified the inputs of p, 1 step ahead`},
		{"alternating", "any-turn", "witnesses[0].starts", `^Verified .*\[q\] = .*\[p\]`},
		{"alternating", "will-it-ever", "witnesses[0].foresees[0]", `^Verified whether F`},
		{"alternating", "secret-drifts-out", "counterexample", `^Violated .*No choice of r follows`},
		{"mixed", "periodic-reset", "barriers", `^Verified .*c\[p\] == 1 `},
		{"liveness", "any-growth", "ranks", `^Verified .*\*g\[p\]`},
	}
	for _, c := range cases {
		u.kubectl("apply", "-f", "testdata/cases/"+c.folder+"/"+c.name+".yaml")
	}
	for _, c := range cases {
		u.kubectl("wait", "--for=condition=Complete", "--timeout=5m", "hv/"+c.name)
		u.expect(c.evidence, "get", "hv", c.name, "-o", "jsonpath={.status.verdict} {.status."+c.field+"}")
		u.checkStoredProof(c.name, "testdata/cases/"+c.folder+"/"+c.name+".yaml")
	}
}

func TestARingOfFiveHundredPassesThroughTheCluster(t *testing.T) {
	u := newUser(t, "ring")
	ring := u.file(networks.IndexedRing(500))
	u.kubectl("apply", "-f", ring)
	u.kubectl("wait", "--for=condition=Verified", "--timeout=5m", "hv/indexed-ring-500")
	u.checkStoredProof("indexed-ring-500", ring)
}

func TestAFiniteSystemIsDecidedByOnePod(t *testing.T) {
	u := newUser(t, "finite")
	for _, c := range []struct{ name, evidence string }{
		{"lamp-foresees", `^Verified FiniteState 1 For every p, for some q, the body holds`},
		{"lamp-stays-dark", `^Violated FiniteState 1 With p as below.*lamp\[p\]`},
	} {
		manifest := "testdata/cases/finite/" + c.name + ".yaml"
		u.kubectl("apply", "-f", manifest)
		u.kubectl("wait", "--for=condition=Ready", "--timeout=3m", "hv/"+c.name)
		u.expect(c.evidence, "get", "hv", c.name, "-o", "jsonpath={.status.verdict} {.status.method} {.status.searches.total} {.status.finiteState.claim} {.status.finiteState.runs}")
		u.checkStoredProof(c.name, manifest)
	}
	u.expect(`^FiniteState FiniteState$`, "get", "bs", "-o", "jsonpath={.items[*].spec.task}")
}

// The pods of the pairs wait at a gate, so they are sure to be unfinished when the counterexample comes.
func TestViolationShowsItsCounterexampleAndCancelsTheRest(t *testing.T) {
	const tight = "config/samples/room-robustness-tight.yaml"
	u := newUser(t, "violated")
	u.inject("hyperbarrier.dev/kind=Pairs", `schedulingGates: [Object.spec.schedulingGates{name: 'example.com/gate'}]`, "example.com/gate")
	u.kubectl("apply", "-f", tight)
	u.kubectl("wait", "--for=condition=Verified=False", "--timeout=3m", "hv/room-robustness-tight")
	u.expect(`(?s)Counterexample:.*At step 90, \(safe\[p\] && safe\[q\]\) is false.*step +T\[p\] +T\[q\]\n +0 +21 +21.5\n.*Verdict: +Violated.*Events:.*CounterexampleChecked`, "describe", "hv/room-robustness-tight")
	u.kubectl("wait", "--for=condition=Complete", "--timeout=1m", "bs", "--all")
	u.expect(`Cancelled`, "get", "bs")
	u.checkStoredProof("room-robustness-tight", tight)
}

func TestUnchangedSuiteCausesNoDriftAndNoWork(t *testing.T) {
	u := newUser(t, "suite")
	apply := []string{"apply", "--server-side", "-k", "config/samples"}
	u.kubectl(apply...)
	u.kubectl("wait", "--for=condition=Ready", "--timeout=5m", "hv", "--all")
	u.kubectl("wait", "--for=condition=Complete", "--timeout=1m", "bs", "--all")
	before := u.versions()
	u.kubectl(apply...)
	u.kubectl("diff", "--server-side", "-k", "config/samples")
	if after := u.versions(); after != before {
		t.Errorf("the objects went from\n%s\nto\n%s", before, after)
	}
}
