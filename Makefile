VERSION := 0.2.0
COMMIT := $(shell git describe --always --dirty --abbrev=12 --exclude='*' 2>/dev/null)
BUILD := CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X main.version=$(VERSION) -X main.commit=$(COMMIT)'
PREFIX ?= /usr/local
BINARY ?= bin/shed
FUZZTIME ?= 5m
STAGES := series mass tp902 finding outlook verdict
MUTATE ?= diurnal $(STAGES:%=diurnal/internal/%) storage daq/internal/interlock daq/internal/alarm daq/internal/control
RELEASED := a239974 4fd4092

# $(call pinned,PACKAGE,VERSION) installs a tool unless that version of it is there. None of them is in go.mod.
tools = $(or $(shell go env GOBIN),$(shell go env GOPATH)/bin)
pinned = go version -m '$(tools)/$(notdir $1)' 2> /dev/null | grep -Eq '^\smod\s\S+\s$2\s' || go install $1@$2

.PHONY: build demo test lint lint-page compatible mutate studies soak system-test fuzz bench install dist clean

build:
	$(BUILD) -o bin/shed ./cmd/shed

demo: build
	bin/shed demo

test:
	go test -timeout 30m ./...

lint:
	go vet ./...
	go build ./...
	GOOS=windows go vet ./cmd/shed/internal/host
	golangci-lint run

# The page's newer modules. This needs Node.js, and `npm ci --prefix .ci` first.
lint-page:
	.ci/node_modules/.bin/eslint -c .ci/eslint.config.js daq/web/page/parts daq/web/page/views daq/web/page/signin.js daq/web/pagetest
	.ci/node_modules/.bin/tsc -p .ci
	node --test daq/web/pagetest/*.test.js

compatible:
	@$(call pinned,golang.org/x/exp/cmd/apidiff,v0.0.0-20261211212107-2c960c75c82f)
	@set -e; for release in $(RELEASED); do .ci/compatible '$(tools)/apidiff' $$release; done

# `make mutate MUTATE=storage WORKERS=4` tries one package, four mutants at a time.
mutate:
	@$(call pinned,github.com/go-gremlins/gremlins/cmd/gremlins,v0.6.0)
	@.ci/mutate '$(tools)/gremlins' $(MUTATE)

# `make test` runs a few seeds of each of these two.
studies:
	SHED_FULL=1 go test ./daq ./cmd/shed -run '^TestStudy' -count 1 -timeout 3h -v

# TRACES is a folder of recorded weather and noise. RECORDS is one that keeps the drawn tests, so that
# `make soak RECORDS=DIR SOAK=.*Tests` tries a changed rule on them again in seconds.
soak:
	SHED_FULL=1 SHED_TRACES='$(abspath $(TRACES))' SHED_RECORDS='$(abspath $(RECORDS))' GOGC=400 \
		go test ./daq ./diurnal ./diurnal/logfile ./storage ./cmd/shed -run '^TestSoak$(SOAK)' -count 1 -timeout 6h -v

# This needs root, and the Debian packages that docs/architecture.md lists. `make system-test SYSTEM=Wine` runs one part.
system-test: dist
	SHED_RELEASED=$(lastword $(RELEASED)) go test -tags system ./cmd/shed/internal/system -run '^Test$(SYSTEM)' -count 1 -timeout 2h -v

fuzz:
	@set -e; for package in $$(go list ./...); do for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
		echo "$$package $$target"; go test $$package -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1s; done; done

bench: build
	go run ./cmd/shed/internal/bench bin/shed
	go test ./... -run '^$$' -bench . -benchmem -timeout 30m | grep -v 'no test files'

root = $(DESTDIR)$(PREFIX)
install: build
	install -D -m 755 $(BINARY) '$(root)/bin/shed'
	install -D -m 644 -t '$(root)/share/doc/shed' README.md
	install -D -m 644 -t '$(root)/share/doc/shed/docs' docs/*.md docs/*.png
	install -D -m 644 -t '$(root)/share/doc/shed/docs/examples' docs/examples/*
	install -D -m 644 -t '$(root)/share/doc/shed/cells' configs/cells/*.yaml
	install -D -m 644 -t '$(root)/lib/udev/rules.d' configs/service/70-shed.rules
	install -D -m 644 configs/service/sysusers.conf '$(root)/lib/sysusers.d/shed.conf'
	install -d '$(root)/lib/systemd/system' '$(root)/share/bash-completion/completions' '$(root)/share/zsh/vendor-completions'
	sed 's|/usr/bin/shed|$(PREFIX)/bin/shed|' configs/service/shed.service > '$(root)/lib/systemd/system/shed.service'
	bin/shed completion bash > '$(root)/share/bash-completion/completions/shed'
	bin/shed completion zsh > '$(root)/share/zsh/vendor-completions/_shed'
	bin/shed man '$(root)/share/man/man1'

dist: build
	rm -rf dist
	GOOS=linux GOARCH=amd64 $(BUILD) -o dist/shed-linux-amd64 ./cmd/shed
	GOOS=linux GOARCH=arm64 $(BUILD) -o dist/shed-linux-arm64 ./cmd/shed
	GOOS=windows GOARCH=amd64 $(BUILD) -o dist/shed-windows-amd64.exe ./cmd/shed
	$(MAKE) deb-amd64 deb-arm64
	cd dist && sha256sum shed* > SHA256SUMS

deb-%:
	@command -v dpkg-deb > /dev/null || { echo 'The binaries are in dist/. The Debian packages need dpkg-deb.'; exit 1; }
	umask 022 && $(MAKE) install DESTDIR=dist/$* PREFIX=/usr BINARY=dist/shed-linux-$*
	gzip -9n dist/$*/usr/share/man/man1/*
	install -D -m 644 configs/cells/standard.yaml dist/$*/etc/shed/cell.yaml.example
	install -D -m 755 -t dist/$*/DEBIAN configs/service/debian/p*
	echo /etc/shed/cell.yaml.example > dist/$*/DEBIAN/conffiles
	sed 's/@VERSION@/$(VERSION)/; s/@ARCH@/$*/' configs/service/debian/control > dist/$*/DEBIAN/control
	dpkg-deb --root-owner-group -Zgzip --build dist/$* dist/shed_$(VERSION)_$*.deb
	rm -r dist/$*

clean:
	rm -rf bin dist
