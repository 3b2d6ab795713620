package main

import (
	"fmt"
	"log"
	"slices"

	"hyperbarrier.dev/hyperbarrier/test/hostile"
)

// refusals fails if an input past a limit takes 2 s or 512 MiB to refuse.
func (b bench) refusals() {
	header("input", "command", "seconds", "MiB")
	slow := false
	measure := func(input hostile.Input, args ...string) {
		o, mebibytes := b.once(b.binary, args...).saying(input.Refusal), b.peak(b.binary, args...)
		fmt.Printf("| %s | %s | %.2f | %.0f |\n", input.Name, args[0], o.seconds, mebibytes)
		slow = slow || o.seconds >= 2 || !(mebibytes < 512)
	}
	for _, input := range slices.Concat(hostile.Specs(), hostile.Files()) {
		measure(input, "verify", b.file("hostile.yaml", input.Text))
	}
	for _, input := range hostile.Proofs() {
		measure(input, "check", b.file("base.yaml", hostile.Base), b.file("hostile.json", input.Text))
	}
	if slow {
		log.Panic("a refusal took 2 s or 512 MiB")
	}
}
