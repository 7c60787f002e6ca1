// Package data holds the example problems, and the published figures that the paper's run is compared with.
package data

import "embed"

// Files holds lorenz.toml, the paper's problem, and published.toml.
//
//go:embed lorenz.toml published.toml
var Files embed.FS
