# docs/development.md describes the targets.

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
LDFLAGS := -s -w -X github.com/vsubdev/vsubdev/cli/internal/command.version=$(VERSION)
BUILD := CGO_ENABLED=0 go build -trimpath -ldflags '$(LDFLAGS)'

# Extra flags for go test, such as -v or -run Routing.
TESTFLAGS ?=

PREFIX ?= /usr/local
DESTDIR ?=

.PHONY: build install uninstall deb test test-short bench provision path lint demo clean need-go

build: need-go
	$(BUILD) -o bin/vsubdevd ./cmd/vsubdevd
	CGO_ENABLED=0 go run -trimpath -ldflags '$(LDFLAGS)' ./cli/manpage >bin/vsubdevd.1.part && mv bin/vsubdevd.1.part bin/vsubdevd.1

# sudo often hides Go; then what `make build` has made is installed.
install: $(if $(shell command -v go)$(if $(wildcard bin/vsubdevd.1),,unbuilt),build)
	@scripts/install bin/vsubdevd '$(PREFIX)' '$(DESTDIR)'

uninstall:
	@scripts/install --remove '$(PREFIX)' '$(DESTDIR)'

deb: build
	@for arch in amd64 arm64; do \
		GOARCH=$$arch $(BUILD) -o dist/vsubdevd-$$arch ./cmd/vsubdevd && scripts/deb $$arch '$(VERSION)' || exit; \
	done

# A guest takes two processors, so more at once would only make each slower.
test: need-go provision
	CGO_ENABLED=1 go test -race -timeout 60m -p 2 -parallel 2 $(TESTFLAGS) ./...
	CGO_ENABLED=0 go test -run DoNotAllocate ./...

test-short: need-go
	CGO_ENABLED=0 go test -short $(TESTFLAGS) ./...

# docs/performance.md explains the figures. They need an idle machine.
bench: need-go provision
	CGO_ENABLED=0 go test -timeout 30m -run '^$$' -bench . -benchtime 1x ./tests/speed
	CGO_ENABLED=0 go test -run '^$$' -bench FullHD -benchtime 600x ./tests/streaming

provision:
	@scripts/provision

# For trying the tests' tools by hand: PATH=$(make -s path):$PATH
path:
	@scripts/provision bin
	@echo "$$(scripts/provision --dir bin)/current"

lint: need-go
	@scripts/lint

demo: build
	@scripts/demo

clean:
	rm -rf bin dist

need-go:
	@scripts/need-go
