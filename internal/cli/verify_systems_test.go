package cli

import "testing"

const twoLoops = `
apiVersion: hyperbarrier.dev/v1alpha1
metadata: {name: loops}
spec:
  constants: [a = 0.5]
  systems:
    new:
      dynamics: ["x' = a*x + w"]
      inputs: abs(w) <= 1
      initial: x == 0
    old:
      dynamics: ["z' = a*z + 2*u"]
      inputs: abs(u) <= 1
      initial: z == 0
`

func TestManifestsWithSeveralSystems(t *testing.T) {
	const (
		conforms = "  formula: forall p in new. exists q in old. G x[p] == z[q]\nkind: HyperVerification\n"
		search   = `  quantifiers: forall p in new. forall q in old.
  pairs: [{from: "true", avoid: "x[p] + z[q] > 6", timing: AfterStart}]
kind: BarrierSearch`
	)
	for name, c := range map[string]struct {
		rest, want string
		code       int
	}{
		"hints":            {`  hints: {inputs: ["u[q] = w[p]/2"]}` + "\n" + conforms, "input: u[q] = 0.5*w[p]", 0},
		"reading":          {conforms, "old: States:", 0},
		"search":           {search, "Found", 0},
		"both":             {`  system: {dynamics: ["x' = x"]}` + "\n" + conforms, "spec.systems: give either system or systems", 2},
		"misspelt field":   {"      domian: z <= 9\n" + conforms, `spec.systems.old.domian: unknown field; did you mean "domain"?`, 2},
		"policy":           {"      domainPolicy: Maybe\n" + conforms, "spec.systems.old.domainPolicy", 2},
		"no start":         {"      domain: z^2 >= 1\n" + conforms, "spec.systems.old.initial: no state of the domain satisfies it", 2},
		"domain it leaves": {"      domain: z <= 1\n" + conforms, "Cause: in old, a simulated run leaves it", 0},
	} {
		t.Run(name, func(t *testing.T) { expect(t, c.code, c.want, twoLoops+c.rest, "verify", "--explain", "-") })
	}
}
