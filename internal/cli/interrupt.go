package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
)

// windDown is how long an interrupted command may take to stop by itself.
const windDown = 300 * time.Millisecond

// writing is held, shared, while a file is being written.
var writing sync.RWMutex

// partials numbers the unfinished files, since several may be written at once.
var partials atomic.Int64

// promptly makes a command end soon after an interrupt, even in a read or a long step of arithmetic.
// What is left of it ends with the process.
func promptly(command *cobra.Command) *cobra.Command {
	run := command.RunE
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx := command.Context()
		ended := make(chan error, 2) // room for both senders, so that neither is left waiting
		go func() { ended <- run(command, args) }()
		defer context.AfterFunc(ctx, func() {
			time.Sleep(windDown)
			writing.Lock()
			defer writing.Unlock()
			ended <- ctx.Err()
		})()
		return <-ended
	}
	return command
}

// writeWhole renames a finished file into place, so that no half-written one is left.
func writeWhole(ctx context.Context, path string, content []byte) error {
	writing.RLock()
	defer writing.RUnlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, content, 0o644) // such as /dev/stdout, which must not be replaced
	}
	partial := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%d-%d.partial", os.Getpid(), partials.Add(1)))
	defer os.Remove(partial)
	err := os.WriteFile(partial, content, 0o644)
	if err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, errors.Unwrap(err))
	}
	return nil
}
