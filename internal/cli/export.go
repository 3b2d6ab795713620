package cli

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
)

// programFolder numbers semidefinite programs and writes them as SDPA files.
type programFolder struct {
	path    string
	mutex   sync.Mutex
	written int
	// failure is the first error.
	failure error
}

func (f *programFolder) write(ctx context.Context, owner, kind string, problem *sdp.Problem) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.failure != nil {
		return
	}
	f.written++
	var text bytes.Buffer
	f.failure = sdp.WriteSDPA(&text, problem)
	if f.failure == nil {
		f.failure = os.MkdirAll(f.path, 0o750)
	}
	if f.failure == nil {
		f.failure = writeWhole(ctx, filepath.Join(f.path, fmt.Sprintf("%s-%03d-%s.dat-s", owner, f.written, kind)), text.Bytes())
	}
}

func (f *programFolder) fault() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return f.failure
}
