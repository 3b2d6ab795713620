package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"hyperbarrier.dev/hyperbarrier/test/networks"
)

// collatz is a conjecture that nobody has decided.
const collatz = `apiVersion: hyperbarrier.dev/v1alpha1
kind: HyperVerification
metadata: {name: collatz}
spec:
  system:
    dynamics: ["n' = if mod(n, 2) == 0 then n/2 else 3*n + 1"]
    initial: n >= 1 && floor(n) == n
  formula: forall p. F n[p] == 1
`

// interrupts stops long verifications at many moments, so in every phase. It fails if one takes a second more, or leaves a broken file.
func (b bench) interrupts() {
	header("manifest", "slowest after --timeout, seconds", "slowest after Ctrl-C")
	for _, c := range []struct{ name, manifest string }{
		{"ring of 50", networks.Ring(50)},
		{"ring of 400", networks.Ring(400)},
		{"an open case", collatz},
	} {
		path := b.file("long.yaml", c.manifest)
		late := 0.0
		slow := 0.0
		for _, moment := range []time.Duration{60, 150, 400, 900, 1600, 2000} {
			moment *= time.Millisecond
			folder := must(os.MkdirTemp(b.scratch, "proofs"))
			late = max(late, b.once(b.binary, "verify", "--timeout", moment.String(), path).seconds-moment.Seconds())
			command := exec.Command(b.binary, "verify", "--proof-dir", folder, path)
			if err := command.Start(); err != nil {
				log.Panic(err)
			}
			began := time.Now()
			timer := time.AfterFunc(moment, func() { _ = command.Process.Signal(os.Interrupt) }) // it may have ended by then
			_ = command.Wait()                                                                   // only the time matters
			timer.Stop()
			slow = max(slow, (time.Since(began) - moment).Seconds())
			for _, left := range must(filepath.Glob(filepath.Join(folder, "*"))) {
				b.once(b.binary, "check", path, left).saying("is valid")
			}
		}
		fmt.Printf("| %s | %.2f | %.2f |\n", c.name, late, slow)
		if max(late, slow) >= 1 {
			log.Panic("stopping took a second")
		}
	}
}
