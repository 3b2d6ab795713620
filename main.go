// Command hyperbarrier proves HyperLTL properties of discrete-time systems, on a laptop
// or as a Kubernetes operator.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"hyperbarrier.dev/hyperbarrier/internal/cli"
	"hyperbarrier.dev/hyperbarrier/internal/startup"
)

func main() {
	startup.End()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal, or one that arrives while reading a terminal, then ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
