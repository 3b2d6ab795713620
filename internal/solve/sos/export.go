package sos

import (
	"context"

	"hyperbarrier.dev/hyperbarrier/internal/solve/sdp"
)

// Exporter is shown each semidefinite program before it is solved.
type Exporter struct {
	// Write may be called from several goroutines at once.
	Write func(kind string, problem *sdp.Problem)
	// Dense asks also for the dense program that each sparse proof takes the place of, though it is not solved.
	Dense bool
}

type exporterKey struct{}

// Exporting returns a context under which searches show their programs to the exporter.
func Exporting(ctx context.Context, exporter Exporter) context.Context {
	return context.WithValue(ctx, exporterKey{}, exporter)
}

func export(ctx context.Context, kind string, problem *sdp.Problem) {
	if exporter, set := ctx.Value(exporterKey{}).(Exporter); set {
		exporter.Write(kind, problem)
	}
}

func (r *region) exportDense(ctx context.Context) {
	const mostRows = 20_000 // beyond any solver, and the file still fits on a disk
	if exporter, _ := ctx.Value(exporterKey{}).(Exporter); exporter.Dense {
		if id, err := r.identity(evenDegree(r.degree()), proofLinear, mostRows); err == nil {
			exporter.Write("dense", centredProgram(id))
		}
	}
}
