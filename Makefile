# The vector kernels need Go 1.27; the go command fetches it.
export GOTOOLCHAIN := go1.27.3
export GOEXPERIMENT := simd
# Builds, tests and linters share compiled packages only when they all have the same flags.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

ADDR ?= 127.0.0.1:8000
BINDIR ?= $(if $(PREFIX),$(PREFIX)/bin,$(or $(shell go env GOBIN),$(shell go env GOPATH)/bin))
EXE := $(shell go env GOEXE)
LINT := .tools/golangci-lint-2.15.0
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF := .tools/apidiff-$(APIDIFF_VERSION)$(EXE)
SOURCES := go.mod README.md LICENSE $(shell find cmd/wasm components compute docs engine examples formats internal tools web/static web/package)

.PHONY: run site server cli test lint api pin bench dist install clean

run: server
	bin/quadrat-web -addr $(ADDR)

site: web/built/quadrat.bin

web/built/quadrat.bin: $(SOURCES)
	@echo "Building the app. The first time takes a minute or two."
	go run ./tools/build

server: site
	go build -o bin/quadrat-web$(EXE) ./cmd/web

cli:
	go build -o bin/quadrat$(EXE) ./cmd/quadrat

test:
	sh tools/setup.sh
	go test -timeout 30m ./...

lint: $(LINT)
	go vet ./...
	GOOS=js GOARCH=wasm go vet ./...
	$(LINT) run
	GOOS=js GOARCH=wasm $(LINT) run

$(LINT):
	GOBIN="$(CURDIR)/.tools" go install -ldflags="-s -w" github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
	mv .tools/golangci-lint$(EXE) $@

api: $(APIDIFF)
	sh tools/api.sh $(APIDIFF)

$(APIDIFF):
	GOBIN="$(CURDIR)/.tools" go install -ldflags="-s -w" golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv .tools/apidiff$(EXE) $@

# Adds a commit to the releases that `make api`, the recorded calls and the benchmarks guard.
pin:
	go test ./cmd/quadrat -run '^TestPin$$' -count 1 -pin $(or $(COMMIT),HEAD)

bench:
	sh tools/setup.sh
	go run ./bench
	go test -timeout 60m -run '^$$' -bench . -benchtime 1x ./e2e

dist:
	go run ./tools/build dist

install: server cli
	mkdir -p "$(BINDIR)"
	cp bin/quadrat$(EXE) bin/quadrat-web$(EXE) "$(BINDIR)"
	@echo "Installed quadrat and quadrat-web in $(BINDIR)"

clean:
	rm -rf bin dist .tools
	find web/built -type f ! -name README.md -delete
