//go:build mage

// Most targets work on data/lorenz.toml, the paper's computation, and write into data/runs/lorenz.
package main

import (
	"context"

	"github.com/magefile/mage/sh"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/tools/tasks"
)

// All certifies the paper's map, verifies the proof, writes the report, and compares with the paper.
func All(ctx context.Context) error { return tasks.All(ctx) }

// Digits proves the paper's dimension to 30 decimals in data/runs/lorenz-digits, and writes the report and the note.
func Digits(ctx context.Context) error { return tasks.Digits(ctx) }

// Measure runs the first stage: the invariant density, with its Lasota-Yorke and mixing bounds.
func Measure(ctx context.Context) error { return tasks.Stage(ctx, certificates.Measure) }

// Cells runs the stages up to the reduced cell set.
func Cells(ctx context.Context) error { return tasks.Stage(ctx, certificates.Cells) }

// Ulam runs the stages up to the Ulam matrix on those cells.
func Ulam(ctx context.Context) error { return tasks.Stage(ctx, certificates.Ulam) }

// Iterate runs the stages up to the measure on the square and its Wasserstein bound.
func Iterate(ctx context.Context) error { return tasks.Stage(ctx, certificates.Iterate) }

// Dimension runs all the stages, up to the Lyapunov exponents and the dimension.
func Dimension(ctx context.Context) error { return tasks.Stage(ctx, certificates.Dimension) }

// Verify proves the claims of certificates/lorenz and of each run under data/runs again.
func Verify(ctx context.Context) error { return tasks.Verify(ctx) }

// Paper writes the report, the figures and the note to data/runs/lorenz/paper.
func Paper(ctx context.Context) error { return tasks.Paper(ctx) }

// Archive packs the run into dist/lorenz.zip.
func Archive(ctx context.Context) error { return tasks.Archive(ctx) }

// Gallery proves the classical maps, and writes docs/gallery.md, its pictures and docs/attractor.png.
func Gallery(ctx context.Context) error { return tasks.Gallery(ctx) }

// Test runs the tests.
func Test() error { return sh.RunV("go", "test", "./...") }

// Lint runs golangci-lint, which it first installs into .ci/tools.
func Lint() error { return tasks.Lint() }

// Bench measures the arithmetic and the stages beside their peers.
func Bench() error { return sh.RunV("go", "run", "./tools/bench") }

// Web writes dist/ergoverify.html: the verifier as one page, for a browser with no network.
func Web() error { return tasks.Web() }

// Dist builds into dist/ both commands, for Linux, macOS and Windows on amd64 and arm64, the page, and their checksums.
func Dist() error { return tasks.Dist() }

// Clean removes the runs of All and Digits, and what Web, Dist and Archive wrote.
func Clean() error { return tasks.Clean() }
