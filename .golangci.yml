version: "2"

run:
  tests: true
  timeout: 20m

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - usestdlibvars
  settings:
    # Inside internal/, a folder imports only those below it in docs/architecture.md, and tests may import any.
    depguard:
      rules:
        dev:
          files: ["$all", "!**/internal/dev/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/dev, desc: dev is never in the binary}
        below-server:
          files: ["**/internal/{cli,web,api,transfer,auth,config,delivery,storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/server, desc: imports point down}
        below-cli:
          files: ["**/internal/{web,api,transfer,auth,config,delivery,storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/cli, desc: imports point down}
        below-web:
          files: ["**/internal/{api,transfer,auth,config,delivery,storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/web, desc: imports point down}
        below-api:
          files: ["**/internal/{transfer,auth,config,delivery,storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/api, desc: imports point down}
        below-transfer:
          files: ["**/internal/{auth,config,delivery,storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/transfer, desc: imports point down}
        below-auth:
          files: ["**/internal/{config,delivery,storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/auth, desc: imports point down}
        below-config:
          files: ["**/internal/{delivery,storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/config, desc: imports point down}
        below-delivery:
          files: ["**/internal/{storage,text}/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/delivery, desc: imports point down}
        below-storage:
          files: ["**/internal/text/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/storage, desc: imports point down}
        channels:
          files: ["**/internal/delivery/**", "!**/internal/delivery/outbox/**", "!$test"]
          deny:
            - {pkg: github.com/miftah-auth/miftah/internal/delivery/outbox, desc: a channel knows nothing of the outbox}
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt
    - goimports

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
