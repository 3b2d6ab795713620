package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

var needsFinite = regexp.MustCompile(`# needs:.*\bfinite\b`)

func (b bench) finite() {
	b.publishedFinite()
	fmt.Println()
	b.besideSpin()
}

// publishedFinite times the finite benchmarks of the literature.
func (b bench) publishedFinite() {
	const folder = "published/hyper"
	cases := decidedCases(filepath.Join(b.data, folder, "*.yaml"))
	if len(cases) == 0 {
		fmt.Printf("SKIPPED: HYPERBARRIER_DATA must name a folder with %s\n", folder)
		return
	}
	header("benchmark", "verify, seconds", "over the room")
	room := b.best(b.binary, "verify", must(filepath.Abs("config/samples/room-robustness.yaml"))).saying(": Verified")
	for _, c := range cases {
		if needsFinite.Match(must(os.ReadFile(c.path))) {
			search := b.best(b.binary, "verify", c.path).saying(": " + c.verdict)
			fmt.Printf("| %s | %.2f | %.1f |\n", c.name, search.seconds, search.seconds/room.seconds)
		}
	}
}

// maskedCounter stores a public count under a mask that a secret input stirs. Runs with the same public inputs show the same count.
// Two such runs reach each of the 100 counts with each two of the 100 masks, so they have a million states together.
const maskedCounter = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: masked-counter}
spec:
  system:
    definitions:
      - count = mod(stored - mask, 100)
      - stirred = mod(2*mask + secret, 100)
    dynamics:
      - stored' = mod(count + public + stirred, 100)
      - mask' = stirred
    inputs: public in 0..1 && secret in 0..1
    initial: stored == 0 && mask == 0
  formula: forall p. forall q. count[p] == count[q] W public[p] != public[q]
`

// maskedCounters is the two runs as Spin likes them best: four bytes of state, a d_step for each step of both, and an assertion in place of a claim.
const maskedCounters = `
#define COUNT(stored, mask) ((stored + 100 - mask) % 100)
#define STIRRED(mask, secret) ((2*mask + secret) % 100)

byte storedP, maskP, storedQ, maskQ;

inline step(stored, mask, public, secret) {
	stored = (COUNT(stored, mask) + public + STIRRED(mask, secret)) % 100;
	mask = STIRRED(mask, secret)
}

inline both(public, secretP, secretQ) {
	d_step {
		assert(COUNT(storedP, maskP) == COUNT(storedQ, maskQ));
		step(storedP, maskP, public, secretP);
		step(storedQ, maskQ, public, secretQ)
	}
}

active proctype runs() {
	do
	:: both(0, 0, 0) :: both(0, 0, 1) :: both(0, 1, 0) :: both(0, 1, 1)
	:: both(1, 0, 0) :: both(1, 0, 1) :: both(1, 1, 0) :: both(1, 1, 1)
	od
}
`

// besideSpin races Spin, which writes a verifier in C, compiles it and runs it. Our verify searches and then checks.
func (b bench) besideSpin() {
	model := b.file("counters.pml", maskedCounters)
	spin := b.best("spin", "-a", model)
	compiler := b.best("gcc", "-O2", "-DSAFETY", "-DNOREDUCE", "-o", "pan", "pan.c")
	verifier := b.best(filepath.Join(b.scratch, "pan"), "-m1000000", "-w21").saying("errors: 0").saying(" 1000000 states, stored")
	theirs := spin.seconds + compiler.seconds + verifier.seconds

	path := b.file("counter.yaml", maskedCounter)
	proof := filepath.Join(b.scratch, "masked-counter.proof.json")
	ours := b.best(b.binary, "verify", "--proof-dir", b.scratch, path).saying(": Verified").saying("Method: FiniteState")
	check := b.best(b.binary, "check", path, proof).saying("is valid")

	header("a million states", "seconds", "over Spin")
	fmt.Printf("| Spin, with compilation | %.2f | 1 |\n", theirs)
	fmt.Printf("| its verifier alone | %.2f | |\n", verifier.seconds)
	fmt.Printf("| verify, with its check | %.2f | %.1f |\n", ours.seconds, ours.seconds/theirs)
	fmt.Printf("| check alone, of %d KiB | %.2f | |\n", must(os.Stat(proof)).Size()>>10, check.seconds)
}
