// Package property runs seeded property tests: briefly by default, and at length under make soak.
package property

import (
	"flag"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Soaking reports whether tests should run at length.
func Soaking() bool { return os.Getenv("HYPERBARRIER_SOAK") != "" }

// Check tries a property so many times. It sets rapid's flags, so tests that use it cannot run in parallel.
func Check(t *testing.T, quick, soak int, property func(Dice)) {
	t.Helper()
	if Soaking() {
		quick = soak
	}
	settings := map[string]string{"rapid.checks": strconv.Itoa(quick), "rapid.nofailfile": "true"}
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		settings["rapid.seed"] = "1"
	}
	for name, value := range settings {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) { property(Dice{t}) })
}

// Dice makes choices that rapid can shrink.
type Dice struct{ *rapid.T }

var bit = rapid.Bool()

// IntN returns a number below n, all about equally often. Rapid's own ranges favour their ends.
func (d Dice) IntN(n int) (value int) {
	for size := 1; size < 8*n && size != n; size *= 2 {
		value *= 2
		if bit.Draw(d.T, "bit") {
			value++
		}
	}
	return value % n
}

// Pick returns one of the choices.
func Pick[T any](d Dice, choices ...T) T { return choices[d.IntN(len(choices))] }
