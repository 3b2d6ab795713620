package cli

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/explain/smtlib"
)

// firstFault returns what the checker refuses without a fact. The stream may meet it after any number of obligations.
func firstFault(ctx context.Context, obligations proof.Obligations) error {
	for _, fault := range obligations {
		if err := cmp.Or(fault, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// writeScripts writes a script for every obligation or for none, since some of them could all be unsat for a false claim.
func writeScripts(ctx context.Context, folder string, writer *smtlib.Writer, obligations proof.Obligations) (int, error) {
	if earlier, _ := fs.Glob(os.DirFS(folder), "obligation-*.smt2"); len(earlier) > 0 {
		return 0, fmt.Errorf("%s holds the obligations of another check; name an empty folder", folder)
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return 0, err
	}
	writing.RLock()
	defer writing.RUnlock()
	var paths []string
	for obligation, fault := range obligations {
		path := filepath.Join(folder, fmt.Sprintf("obligation-%04d.smt2", len(paths)+1))
		paths = append(paths, path)
		err := cmp.Or(fault, ctx.Err())
		if err == nil {
			err = os.WriteFile(path, []byte(writer.Script(obligation)), 0o644)
		}
		if err != nil {
			for _, written := range paths {
				os.Remove(written)
			}
			return 0, err
		}
	}
	return len(paths), nil
}
