package main

import (
	"fmt"
	"log"
	"slices"

	"hyperbarrier.dev/hyperbarrier/test/hostile"
)

// refusals fails if an input past a limit takes much time or memory to refuse.
func (b bench) refusals() {
	header("input", "command", "seconds", "MiB")
	const mostSeconds, mostMebibytes = 2, 512
	slow := false
	measure := func(input hostile.Input, args ...string) {
		o := b.once(b.binary, args...).saying(input.Refusal)
		mebibytes := b.peak(b.binary, args...)
		fmt.Printf("| %s | %s | %.2f | %.0f |\n", input.Name, args[0], o.seconds, mebibytes)
		slow = slow || o.seconds >= mostSeconds || !(mebibytes < mostMebibytes)
	}
	for _, input := range slices.Concat(hostile.Specs(), hostile.Files()) {
		measure(input, "verify", b.file("hostile.yaml", input.Text))
	}
	for _, input := range hostile.Proofs() {
		measure(input, "check", b.file("base.yaml", hostile.Base), b.file("hostile.json", input.Text))
	}
	if slow {
		log.Panicf("a refusal took %d s or %d MiB", mostSeconds, mostMebibytes)
	}
}
