package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// shelf serves ConfigMaps by name. The controllers' tests store them in a real API server.
type shelf struct {
	client.Reader
	parts  map[string]*corev1.ConfigMap
	outage error
}

func (s *shelf) Get(_ context.Context, key client.ObjectKey, into client.Object, _ ...client.GetOption) error {
	if s.outage != nil {
		return s.outage
	}
	if s.parts[key.Name] == nil {
		return apierrors.NewNotFound(corev1.Resource("configmaps"), key.Name)
	}
	s.parts[key.Name].DeepCopyInto(into.(*corev1.ConfigMap))
	return nil
}

func shelved(document []byte) (*shelf, *v1alpha1.Stored) {
	packed := Compress(document)
	s, stored := &shelf{parts: map[string]*corev1.ConfigMap{}}, &v1alpha1.Stored{SHA256: Digest(packed)}
	for k, part := range Parts(packed) {
		name := fmt.Sprint("part-", k)
		s.parts[name] = part
		stored.ConfigMaps = append(stored.ConfigMaps, name)
	}
	return s, stored
}

func TestALargeDocumentComesBackWholeFromImmutablePartsThatFit(t *testing.T) {
	document := make([]byte, 2<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(document)
	s, stored := shelved(document)
	for name, part := range s.parts {
		if len(part.BinaryData[Key]) >= 1<<20 || !*part.Immutable {
			t.Errorf("%s has %d bytes, and is immutable: %t", name, len(part.BinaryData[Key]), *part.Immutable)
		}
	}
	if loaded, err := Load(t.Context(), s, "plant", stored); err != nil || !bytes.Equal(loaded, document) {
		t.Errorf("got %d bytes from %d parts, %v", len(loaded), len(s.parts), err)
	}
}

func TestOnlyAMissingOrChangedPartMakesADocumentLost(t *testing.T) {
	for name, c := range map[string]struct {
		harm func(*shelf)
		lost bool
	}{
		"deleted":     {func(s *shelf) { clear(s.parts) }, true},
		"replaced":    {func(s *shelf) { s.parts["part-0"] = Parts(Compress([]byte("another")))[0] }, true},
		"unreachable": {func(s *shelf) { s.outage = errors.New("connection refused") }, false},
	} {
		s, stored := shelved([]byte("a proof"))
		c.harm(s)
		if _, err := Load(t.Context(), s, "plant", stored); err == nil || errors.Is(err, ErrLost) != c.lost {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestADocumentLargerThanAProofIsNotExpanded(t *testing.T) {
	if _, err := Expand(Compress(make([]byte, proof.MaxBytes+1))); !errors.Is(err, proof.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
