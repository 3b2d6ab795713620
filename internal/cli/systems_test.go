package cli

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

const threeSystems = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: m}
spec:
  systems:
    direct: {definitions: ["u = -x/2"], dynamics: ["x' = x + u"], initial: x == 1}
    lagging: {definitions: ["gap = x - u"], dynamics: ["x' = x/2", "u' = -x/4"], initial: x == 1 && u == 0}
    spare: {dynamics: ["z' = z + w"], inputs: w == 1e6, initial: z == 1e15}
  formula: forall p in lagging. forall q in direct. G x[p] - x[q] <= 0
`

func TestSimulateRunsOneSystemWithItsOwnColumns(t *testing.T) {
	simulate := []string{"simulate", "-", "-o", "csv", "--steps", "2"}
	expect(t, 0, "system lagging; --system picks another.\nrun,step,x,u,gap\n1,0,1,0,1\n1,1,0.5,-0.25,0.75\n", threeSystems, simulate...)
	expect(t, 0, "run,step,x,u\n1,0,1,-0.5\n1,1,0.5,-0.25\n", threeSystems, append(simulate, "--system", "direct")...)
	expect(t, 0, "run,step,z,w\n1,0,1e+15,1000000\n1,1,1.000000001e+15,1000000\n", threeSystems, append(simulate, "--system", "spare")...)
	expect(t, 2, `unknown system "old"; the systems are direct, lagging, spare`, threeSystems, append(simulate, "--system", "old")...)
	expect(t, 2, "has only spec.system", "", "simulate", room, "--system", "old")
}

func TestAReportDrawsEachTraceInItsOwnSystem(t *testing.T) {
	_, page := run(t, threeSystems, "report", "-o", "-", "-")
	var captions []string
	for _, match := range regexp.MustCompile(`<figcaption><code>(.*?)</code>`).FindAllStringSubmatch(page, -1) {
		captions = append(captions, match[1])
	}
	if !slices.Equal(captions, []string{"x[p] - x[q]", "gap", "u", "x"}) || !strings.Contains(page, "trace q in direct") || strings.Contains(page, "z[") {
		t.Errorf("the panels are %q, the legend lacks a system, or a trace has a state of another", captions)
	}
	expect(t, 2, "<dt>spare: Dynamics</dt>", strings.Replace(threeSystems, "z + w", "z + typo", 1), "report", "-o", "-", "-")
}
