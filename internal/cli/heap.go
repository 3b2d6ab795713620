package cli

import (
	"os"
	"runtime/debug"
	"sync"
	"time"
)

// ballast counts as live, so that the collector runs less often while the heap is small. Exact arithmetic makes much
// garbage and keeps little. Its pages are never touched, and take no memory.
var ballast []byte //nolint:unused // Only the collector reads it.

// relaxCollector is for the commands that search. It leaves a tight limit, or a setting of the user's, alone.
var relaxCollector = sync.OnceFunc(func() {
	const shortRun = 200 * time.Millisecond
	const ballastBytes, leastRoom = 32 << 20, 512 << 20
	if debug.SetMemoryLimit(-1) >= leastRoom && os.Getenv("GOGC") == "" {
		// A short run gains more by using the same pages again.
		time.AfterFunc(shortRun, func() { ballast = make([]byte, ballastBytes) })
	}
})
