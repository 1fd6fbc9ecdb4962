version: "2"
run:
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nilerr
    - revive
    - unconvert
  settings:
    errcheck:
      # A failed write to the terminal has nowhere to be reported.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    staticcheck:
      # ST1005 forbids capitals and full stops in errors; ours are sentences that users read.
      checks: ["all", "-ST1005"]
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: unused-parameter
        - name: redefines-builtin-id
  exclusions:
    rules:
      # What is deprecated for Go users is the plumbing between our own packages.
      - linters: [staticcheck]
        text: "^SA1019: \\(?\\*?(github.com/tailwise-uq/|(stages|engine|hclspec|store)\\.).*"
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
