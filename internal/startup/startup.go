// Package startup holds the collector off while the program's other packages initialise. They keep nearly all that they
// allocate, so to collect it would only delay every command.
package startup

import (
	"runtime"
	"runtime/debug"
)

// Packages with no other dependencies initialise in the order of their paths, which puts this before those of Kubernetes.
var percent = debug.SetGCPercent(-1)

// End lets the collector run as the user has set it. Nothing reads the heap's profile, which each collection would walk.
func End() {
	runtime.MemProfileRate = 0
	debug.SetGCPercent(percent)
}
