// Package store keeps documents in ConfigMaps: gzipped, in immutable parts, under a digest.
package store

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"hyperbarrier.dev/hyperbarrier/api/v1alpha1"
	"hyperbarrier.dev/hyperbarrier/internal/core/proof"
)

// Key is the key of a part in its ConfigMap.
const Key = "data"

// partBytes leaves room for the metadata under the limit of 1 MiB.
const partBytes = 900 << 10

// ErrLost says that a stored document is missing or has been changed.
var ErrLost = errors.New("the stored document is lost")

// Digest returns the SHA-256 of data, which guards against loss and proves nothing.
func Digest(data []byte) string {
	digest := sha256.Sum256(data)
	return hex.EncodeToString(digest[:])
}

// Compress gzips a document.
func Compress(document []byte) []byte {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write(document) // a buffer takes everything
	_ = writer.Close()
	return packed.Bytes()
}

// Expand undoes Compress, for a document no larger than a proof may be.
func Expand(packed []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	document, err := io.ReadAll(io.LimitReader(reader, proof.MaxBytes+1))
	if err == nil && len(document) > proof.MaxBytes {
		err = proof.ErrTooLarge
	}
	return document, err
}

// Parts returns the ConfigMaps for some gzipped data, without their metadata.
func Parts(packed []byte) (parts []*corev1.ConfigMap) {
	for part := range slices.Chunk(packed, partBytes) {
		parts = append(parts, &corev1.ConfigMap{Immutable: new(true), BinaryData: map[string][]byte{Key: part}})
	}
	return parts
}

// Load returns a stored document.
func Load(ctx context.Context, reader client.Reader, namespace string, stored *v1alpha1.Stored) ([]byte, error) {
	if stored == nil {
		return nil, fmt.Errorf("%w: the status names none", ErrLost)
	}
	var packed []byte
	for _, name := range stored.ConfigMaps {
		var part corev1.ConfigMap
		if err := reader.Get(ctx, client.ObjectKey{Namespace: namespace, Name: name}, &part); apierrors.IsNotFound(err) {
			return nil, fmt.Errorf("%w: %w", ErrLost, err)
		} else if err != nil {
			return nil, err
		}
		packed = append(packed, part.BinaryData[Key]...)
		if len(packed) > proof.MaxBytes {
			break
		}
	}
	if Digest(packed) != stored.SHA256 {
		return nil, fmt.Errorf("%w: its digest differs from that in the status", ErrLost)
	}
	document, err := Expand(packed)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrLost, err)
	}
	return document, nil
}
