package solverpod

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

// send sends a result that compresses to about the given size.
func send(t *testing.T, size int) (result task.Result, message, log string) {
	t.Helper()
	noise := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	result = task.Result{Outcome: v1alpha1.OutcomeNotFound, Message: hex.EncodeToString(noise)}
	var written bytes.Buffer
	sent, err := Send(result, &written)
	if err != nil || len(sent) > 4096 {
		t.Fatalf("a termination message of %d bytes, %v", len(sent), err)
	}
	return result, string(sent), "a line for people\n" + written.String()
}

func receive(message, log string) (task.Result, error) {
	return Receive(message, func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(log)), nil })
}

func TestResultsOfEverySizeArrive(t *testing.T) {
	for _, size := range []int{0, 2300, 2500, 2700, 3000, 100000} {
		want, message, log := send(t, size)
		if got, err := receive(message, log); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%d bytes did not arrive: %v", size, err)
		}
	}
}

// With a dozen sidecars the kubelet keeps less than 1 KiB of each message.
func TestLogStandsInForAMessageThatWasCut(t *testing.T) {
	for _, size := range []int{0, 2300, 100000} {
		want, message, log := send(t, size)
		chatter := strings.Repeat("x", 1<<20) + "\n"
		for _, cut := range []string{"", message[:len(message)/2], message[len(message)/2:]} {
			if got, err := receive(cut, chatter+log+chatter); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%d bytes did not arrive: %v", size, err)
			}
		}
	}
}

func TestWholeMessageNeedsNoLog(t *testing.T) {
	_, message, _ := send(t, 2300)
	if _, err := Receive(message, func() (io.ReadCloser, error) { return nil, io.ErrClosedPipe }); err != nil {
		t.Error(err)
	}
}

func TestLossIsNamed(t *testing.T) {
	_, message, log := send(t, 100000)
	if _, err := receive(message, log[:len(log)/2]); !errors.Is(err, ErrDamaged) {
		t.Errorf("half a log gave %v", err)
	}
	if _, err := receive(message[:20], log[:len(log)/2]); !errors.Is(err, ErrDamaged) {
		t.Errorf("half a message and half a log gave %v", err)
	}
	_, message, log = send(t, maxPacked)
	if got, err := receive(message, log); err != nil || got.Outcome != v1alpha1.OutcomeFailed || !strings.Contains(got.Message, "too large") {
		t.Errorf("an oversized result gave %s, %v", got.Outcome, err)
	}
}
