// Package solverpod carries a result from a solver pod, which has no API credentials, to the manager.
package solverpod

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/cluster/store"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
	"hyperbarrier.dev/hyperbarrier/internal/plan/task"
)

const (
	// maxInline fits, in base64, in a termination message of 4 KiB.
	maxInline = 2800
	// maxPacked fits, in base64, in a log that is rotated at 10 MiB.
	maxPacked = 6 << 20
	lineBytes = 6000
	// These begin the lines of the log that are the manager's. Any other line is for people.
	dataPrefix    = "result: "
	summaryPrefix = "result summary: "
	// maxLog leaves room for those other lines.
	maxLog = 2 * maxPacked
)

// ErrDamaged says that a result did not arrive whole.
var ErrDamaged = errors.New("the result is damaged or cut short")

// summary is the termination message. Without Data, the result is in the log.
type summary struct {
	Outcome v1alpha1.Outcome `json:"outcome"`
	Bytes   int              `json:"bytes"`
	SHA256  string           `json:"sha256"`
	Data    []byte           `json:"data,omitempty"`
}

// Send returns the termination message for a result, and writes the whole result to the log. Even a short
// message may be cut, since the kubelet shares 12 KiB among all of a pod's containers.
func Send(result task.Result, log io.Writer) ([]byte, error) {
	document, err := json.Marshal(result)
	if err != nil {
		return nil, err
	}
	packed := store.Compress(document)
	if len(packed) > maxPacked || len(document) > proof.MaxBytes {
		message := fmt.Sprintf("The result is too large for a pod's log: %d bytes compressed. Lower search.maxDegree.", len(packed))
		return Send(task.Result{Outcome: v1alpha1.OutcomeFailed, Message: message, Elapsed: result.Elapsed}, log)
	}
	for line := range slices.Chunk(packed, lineBytes) {
		if _, err := fmt.Fprintln(log, dataPrefix+base64.StdEncoding.EncodeToString(line)); err != nil {
			return nil, err
		}
	}
	s := summary{Outcome: result.Outcome, Bytes: len(packed), SHA256: store.Digest(packed)}
	brief, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	if _, err := fmt.Fprintln(log, summaryPrefix+string(brief)); err != nil {
		return nil, err
	}
	if len(packed) <= maxInline {
		s.Data = packed
	}
	return json.Marshal(s)
}

// Receive returns the result behind a termination message. It opens the log only if it must.
func Receive(message string, openLog func() (io.ReadCloser, error)) (result task.Result, err error) {
	packed, err := gather(message, openLog)
	if err != nil {
		return result, err
	}
	document, err := store.Expand(packed)
	if err == nil {
		err = json.Unmarshal(document, &result)
	}
	if err != nil || result.Outcome == "" {
		return task.Result{}, errors.Join(ErrDamaged, err)
	}
	return result, nil
}

func gather(message string, openLog func() (io.ReadCloser, error)) ([]byte, error) {
	var s summary
	if json.Unmarshal([]byte(message), &s) == nil && s.isWhole() {
		return s.Data, nil
	}
	log, err := openLog()
	if err != nil {
		return nil, err
	}
	defer log.Close()
	if err := s.fillFrom(log); err != nil {
		return nil, err
	}
	switch {
	case s.SHA256 == "":
		return nil, fmt.Errorf("%w: neither the termination message nor the log has its summary", ErrDamaged)
	case !s.isWhole():
		return nil, fmt.Errorf("%w: %d of %d bytes arrived", ErrDamaged, len(s.Data), s.Bytes)
	}
	return s.Data, nil
}

func (s *summary) isWhole() bool { return store.Digest(s.Data) == s.SHA256 }

// fillFrom takes the data from a log, and the rest of the summary too if that is there. The digest shows any damage.
func (s *summary) fillFrom(log io.Reader) error {
	s.Data = nil
	lines := bufio.NewScanner(io.LimitReader(log, maxLog))
	lines.Buffer(nil, maxLog+1)
	for lines.Scan() {
		if text, found := strings.CutPrefix(lines.Text(), dataPrefix); found {
			s.Data, _ = base64.StdEncoding.AppendDecode(s.Data, []byte(text))
		} else if text, found := strings.CutPrefix(lines.Text(), summaryPrefix); found {
			_ = json.Unmarshal([]byte(text), s)
		}
	}
	return lines.Err()
}
