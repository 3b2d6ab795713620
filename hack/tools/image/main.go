// Command image joins Linux binaries into one image for several processors, with no container engine.
//
//	image layout FOLDER NAME ARCH=BINARY...   writes an OCI layout
//	image push NAME ARCH=BINARY...            pushes, with the credentials of docker login or podman login
package main

import (
	"archive/tar"
	"bytes"
	"io"
	"log"
	"os"
	"strings"

	"github.com/google/go-containerregistry/pkg/authn"
	"github.com/google/go-containerregistry/pkg/name"
	v1 "github.com/google/go-containerregistry/pkg/v1"
	"github.com/google/go-containerregistry/pkg/v1/empty"
	"github.com/google/go-containerregistry/pkg/v1/layout"
	"github.com/google/go-containerregistry/pkg/v1/mutate"
	"github.com/google/go-containerregistry/pkg/v1/remote"
	"github.com/google/go-containerregistry/pkg/v1/tarball"
	"github.com/google/go-containerregistry/pkg/v1/types"
)

func main() {
	log.SetFlags(0)
	switch args := os.Args[1:]; {
	case len(args) > 3 && args[0] == "layout":
		names := layout.WithAnnotations(map[string]string{"org.opencontainers.image.ref.name": args[2]})
		check(must(layout.Write(args[1], empty.Index)).AppendIndex(index(args[3:]), names))
	case len(args) > 2 && args[0] == "push":
		check(remote.WriteIndex(must(name.ParseReference(args[1])), index(args[2:]), remote.WithAuthFromKeychain(authn.DefaultKeychain)))
	default:
		log.Fatal("usage: image layout FOLDER NAME ARCH=BINARY... | image push NAME ARCH=BINARY...")
	}
}

func index(binaries []string) v1.ImageIndex {
	var all v1.ImageIndex = empty.Index
	for _, argument := range binaries {
		arch, path, _ := strings.Cut(argument, "=")
		all = mutate.AppendManifests(all, mutate.IndexAddendum{Add: image(arch, path), Descriptor: v1.Descriptor{Platform: &v1.Platform{OS: "linux", Architecture: arch}}})
	}
	return all
}

// image has what the Dockerfile's last stage has.
func image(arch, path string) v1.Image {
	var files bytes.Buffer
	binary, archive := must(os.ReadFile(path)), tar.NewWriter(&files)
	check(archive.WriteHeader(&tar.Header{Name: "hyperbarrier", Mode: 0o755, Size: int64(len(binary))}))
	must(archive.Write(binary))
	check(archive.Close())
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(files.Bytes())), nil }
	base := must(mutate.ConfigFile(mutate.ConfigMediaType(mutate.MediaType(empty.Image, types.OCIManifestSchema1), types.OCIConfigJSON), &v1.ConfigFile{
		OS: "linux", Architecture: arch, RootFS: v1.RootFS{Type: "layers"}, Config: v1.Config{User: "65532:65532", Entrypoint: []string{"/hyperbarrier"}},
	}))
	return must(mutate.AppendLayers(base, must(tarball.LayerFromOpener(open, tarball.WithMediaType(types.OCILayer)))))
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
