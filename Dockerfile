ARG BUILDER=golang:1.26
FROM ${BUILDER} AS build
WORKDIR /src
COPY . .
# The tests' builder has the Go toolchain and no shell, hence the exec form.
ENV CGO_ENABLED=0
RUN ["/usr/local/go/bin/go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", "/out/hyperbarrier", "."]

FROM scratch
COPY --from=build /out/hyperbarrier /hyperbarrier
USER 65532:65532
ENTRYPOINT ["/hyperbarrier"]
