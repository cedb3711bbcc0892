version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, unconvert, unparam, revive]
  settings:
    errcheck:
      # A failed write to a terminal or a log has no one to be reported to.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [color, colors, gray, center, license]
formatters:
  enable: [gofmt]
