version: "2"

run:
  allow-parallel-runners: true

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - godox
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign

  exclusions:
    presets: [std-error-handling]
    rules:
      # What an internal package exports is not a promise to anyone outside.
      - path: (^|/)internal/
        linters: [revive]
        text: "^(exported|unexported-return):"

  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,*testing.B,testing.TB,*rapid.T" }]
        - name: context-keys-type
        - name: dot-imports
        - name: error-naming
        - name: error-return
        - name: errorf
        - name: exported
          arguments: [disableStutteringCheck]
        - name: file-length-limit
          arguments: [{ max: 500 }]
        - name: increment-decrement
        - name: indent-error-flow
        - name: package-comments
        - name: range
        - name: receiver-naming
        - name: superfluous-else
        - name: unexported-return
        - name: unreachable-code

    # The import rules of docs/architecture.md. Tests may import any room.
    depguard:
      rules:
        rdf:
          files: ["${base-path}/rdf/**", "!$test"]
          list-mode: lax
          allow: [github.com/scops/scops/rdf]
          deny: &ours
            - pkg: github.com/scops/scops
              desc: see the table of rooms in docs/architecture.md
        internal:
          files: ["${base-path}/internal/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/scops/scops/internal
            - github.com/scops/scops/rdf
          deny: *ours
        store:
          files: ["${base-path}/store/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/scops/scops/internal
            - github.com/scops/scops/rdf
            - github.com/scops/scops/store
          deny: *ours
        reasoner:
          files: ["${base-path}/reasoner/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/scops/scops/internal
            - github.com/scops/scops/reasoner
          deny: *ours
        owl2dl:
          files: ["${base-path}/owl2dl/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/scops/scops/internal
            - github.com/scops/scops/owl2dl
            - github.com/scops/scops/rdf
            - github.com/scops/scops/reasoner
          deny: *ours
        sparqlfront:
          files: ["${base-path}/sparqlfront/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/scops/scops/internal
            - github.com/scops/scops/owl2dl
            - github.com/scops/scops/rdf
            - github.com/scops/scops/reasoner
            - github.com/scops/scops/sparqlfront
            - github.com/scops/scops/store
          deny: *ours
        lubm:
          files: ["${base-path}/lubm/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/scops/scops/internal
            - github.com/scops/scops/lubm
            - github.com/scops/scops/rdf
          deny: *ours
        pebble:
          files: ["$all", "!${base-path}/store/**"]
          list-mode: lax
          deny:
            - pkg: github.com/cockroachdb/pebble
              desc: only store may import Pebble
