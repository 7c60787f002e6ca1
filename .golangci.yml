version: "2"

run:
  build-tags: [long]

linters:
  default: standard
  enable: [copyloopvar, errorlint, exhaustive, nolintlint, unconvert, usetesting, wastedassign]
  settings:
    errcheck:
      # Messages for a person: there is nobody left to tell if they cannot be written.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    presets: [std-error-handling]
    rules:
      # float64(a*b) forbids a fused multiply-add.
      - linters: [unconvert]
        source: float64\(
      # !(a <= b) is true for NaN, and a > b is not.
      - linters: [staticcheck]
        text: QF1001
      # T is the name of the map, and no capitalised word.
      - linters: [staticcheck]
        text: ST1005
        source: '["`]T[ ,′]'

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
