// Package sample has a test for each way to end.
package sample

import (
	"os"
	"testing"

	"hyperbarrier.dev/hyperbarrier/test/need"
)

func TestPasses(t *testing.T) { t.Log("chatter") }

func TestNeedsAProgram(t *testing.T) { need.Programs(t, "absent-solver") }

func TestNeedsData(t *testing.T) { t.Skip("HYPERBARRIER_DATA is not set") }

func TestExits(t *testing.T) {
	t.Log("last words")
	os.Exit(3)
}
