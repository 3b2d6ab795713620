package startup

import (
	"runtime/debug"
	"testing"
)

func TestTheCollectorIsOffUntilTheEnd(t *testing.T) {
	if during := debug.SetGCPercent(-1); during != -1 {
		t.Errorf("it runs at %d%% before the end", during)
	}
	End()
	if after := debug.SetGCPercent(percent); after != percent {
		t.Errorf("it runs at %d%% after the end, and the user set %d%%", after, percent)
	}
}
