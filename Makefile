# PocketBase needs Go 1.27. Any Go from 1.21 on downloads it.
export GOTOOLCHAIN := go1.27.3
export CGO_ENABLED := 0
# One flag for every build, so that the program and its tests share what is compiled.
export GOFLAGS += -trimpath

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
LDFLAGS := -s -w -X github.com/miftah-auth/miftah/internal/server.version=$(VERSION)
LINTER := bin/tools/golangci-lint
LITESTREAM := bin/tools/litestream
LITEFS := bin/tools/litefs
JS := internal/dev/testkit/js

.PHONY: build run quick test race lint bench dist restore-drill kill-drill delivery-drill cluster-drill

build:
	go build -ldflags '$(LDFLAGS)' -o bin/miftah .

# Anyone at example.com may sign up as an admin, unless the environment or .env has its own list.
run: build
	@if [ -z "$${MIFTAH_ADMIN_EMAILS+set}" ] && ! grep -qs '^[^#]*MIFTAH_ADMIN_EMAILS' .env; then \
		export MIFTAH_ADMIN_EMAILS=@example.com; \
	fi; \
	exec bin/miftah serve --http 127.0.0.1:8090

CORE := ./internal/text/... ./internal/auth/account ./internal/auth/otp ./internal/auth/session ./internal/api ./internal/api/mobile
EDITED = $(wildcard $(sort $(dir $(shell git status --porcelain -uall 2>/dev/null | sed -n '/testdata/d; s|^.* \(.*\.go\)$$|./\1|p'))))

# -short leaves out the tests that only drive another process.
quick:
	go test -vet=off -short $(CORE) $(EDITED)

# The slowest packages start first, so that no core is idle at the end.
test: $(JS)/node_modules/.package-lock.json
	go test -vet=off -timeout 30m ./internal/dev/e2e ./internal/web/... ./internal/dev/... ./...

race:
	CGO_ENABLED=1 go test -race -short -timeout 45m ./...

lint: $(LINTER)
	go vet ./...
	$(LINTER) run ./...

bench: build
	go build -o bin/tools/stock ./internal/dev/bench/stock
	go run ./internal/dev/bench $(ARGS)

restore-drill: $(LITESTREAM)
	LITESTREAM=$(abspath $(LITESTREAM)) go test -count=1 -v -run '^TestLitestream' ./internal/dev/e2e

KILLS ?= 1000

kill-drill:
	go test -count=1 -v -timeout 0 -run '^TestKillsLose' ./internal/dev/e2e -kills $(KILLS)

SEED ?= 1

delivery-drill:
	go test -count=1 -v ./internal/dev/drill -seed $(SEED)

# FULL=false is the short form.
FULL ?= true

cluster-drill: $(LITEFS)
	LITEFS=$(abspath $(LITEFS)) go test -count=1 -v -timeout 30m ./internal/dev/clusterdrill -full=$(FULL)

DIST ?= dist
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

dist:
	go run ./internal/dev/dist -out '$(DIST)' -version '$(VERSION)' -ldflags '$(LDFLAGS)' $(PLATFORMS)

$(LITESTREAM):
	GOBIN=$(abspath $(dir $@)) go install github.com/benbjohnson/litestream/cmd/litestream@v0.5.18

$(LITEFS):
	CGO_ENABLED=1 GOBIN=$(abspath $(dir $@)) go install github.com/superfly/litefs/cmd/litefs@v0.5.14

$(LINTER):
	GOBIN=$(abspath $(dir $@)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

# Without npm, the tests that need these packages are skipped.
$(JS)/node_modules/.package-lock.json: $(JS)/package-lock.json
	@if command -v npm >/dev/null; then cd $(JS) && npm ci; fi
