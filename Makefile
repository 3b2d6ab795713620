# One setting for every build, so that they all share a cache.
export CGO_ENABLED := 0

SHELL := bash
.SHELLFLAGS := -o pipefail -c

.PHONY: build generate lint test soak dist e2e e2e-cases e2e-ecosystem bench bench-cluster docker-push installer bin/e2e.test

build:
	go build -o bin/hyperbarrier .

generate:
	hack/generate

lint:
	go vet -tags e2e ./...
	folder=$$(hack/tool golangci-lint) && "$$folder/golangci-lint" run --allow-serial-runners ./...
	@fresh=$$(mktemp -d) && trap 'rm -rf "$$fresh"' EXIT && hack/generate "$$fresh" && \
	for file in $$(cd "$$fresh" && find . -type f); do \
		diff -u "$$file" "$$fresh/$$file" || { echo "$$file is stale: run make generate"; exit 1; }; \
	done

# This target alone needs no bash.
PACKAGES ?= ./...
test: SHELL := /bin/sh
test: .SHELLFLAGS := -c
test:
	go run ./hack/test $(PACKAGES)

FUZZTIME ?= 10m
# As in the program, the heap is not profiled and is collected less often. Otherwise a long test slows to a third of its speed.
SOAKING := HYPERBARRIER_SOAK=1 GODEBUG=memprofilerate=0 GOGC=600
soak: build
	go run ./hack/bench refusals interrupts
	$(SOAKING) go test -count=1 -p 1 -timeout 12h -v ./internal/core/automaton ./test/oracle ./test/finite ./test/bounded ./test/mutants ./test/slips | grep -v -e '^=== ' -e ' open: '
	$(MAKE) -j 2 fuzz-Language fuzz-Proof fuzz-Systems fuzz-SDPA

fuzz-Language fuzz-Systems: FUZZED := core/model
fuzz-Proof: FUZZED := core/proof
fuzz-SDPA: FUZZED := solve/sdp
fuzz-%:
	go test ./internal/$(FUZZED) -run '^$$' -fuzz Fuzz$* -fuzztime $(FUZZTIME) -fuzzminimizetime 20x | tail -n 20

dist:
	hack/dist all

installer:
	hack/dist installer

docker-push:
	hack/dist push

# The test is compiled first, because the cluster's namespace has no network to fetch modules over.
bin/e2e.test:
	go test -c -tags e2e -o $@ ./test/e2e

e2e: bin/e2e.test
	hack/cluster/release
	hack/with-cluster $< -test.v -test.timeout 45m -test.skip 'EveryCase|Ecosystem'

# The tests read the CRDs of Flux and Kueue from their modules.
e2e-ecosystem: bin/e2e.test
	hack/cluster/install-packages git:git prometheus:prometheus
	hack/tool source-controller kustomize-controller kueue
	go -C hack/tools/flux mod download github.com/fluxcd/source-controller github.com/fluxcd/kustomize-controller
	go -C hack/tools/kueue mod download sigs.k8s.io/kueue
	hack/with-cluster $< -test.v -test.timeout 30m -test.run Ecosystem

e2e-cases: bin/e2e.test
	hack/with-cluster $< -test.v -test.timeout 2h -test.run EveryCase

bench: build
	go run ./hack/bench $(PARTS)

bench-cluster: bin/e2e.test build
	hack/with-cluster $< -test.run '^$$' -test.bench . -test.benchtime 1x -test.timeout 2h
	folder=$$(hack/tool etcd kube-apiserver) && KUBEBUILDER_ASSETS="$$folder" go test ./controllers -run '^$$' -bench . -benchtime 1x -timeout 1h
