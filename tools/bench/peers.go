package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// rounds is how often the two sides take turns. The least figure of each counts.
const rounds = 3

type metric struct{ name, unit string }

type figures map[metric]float64

// collect runs a program that prints lines "NAME ... VALUE UNIT ...", as Go's benchmarks do.
func (f figures) collect(program string, arguments ...string) error {
	output, _, err := execute(program, arguments...)
	for line := range strings.Lines(output) {
		words := strings.Fields(line)
		for i := 1; i+1 < len(words); i++ {
			key := metric{words[0], words[i+1]}
			value, notNumber := strconv.ParseFloat(words[i], 64)
			if least, seen := f[key]; notNumber == nil && (!seen || value < least) {
				f[key] = value
			}
		}
	}
	return err
}

// compete builds a C peer and a Go package's benchmarks, and runs them in turns.
func compete(work, peer, goPackage string, benchFlags ...string) (figures, error) {
	theirs, ours := filepath.Join(work, peer), filepath.Join(work, peer+".test")
	_, _, err := execute(cmp.Or(os.Getenv("CC"), "cc"), "-O2", "-o", theirs, "tools/bench/peers/"+peer+".c",
		"-lflint-arb", "-lflint", "-lmpfi", "-lmpfr", "-lgmp", "-lm")
	if err != nil {
		return nil, fmt.Errorf("the peers need a C compiler, libflint-arb-dev and libmpfi-dev: %w", err)
	}
	if _, _, err := execute("go", "test", "-c", "-o", ours, goPackage); err != nil {
		return nil, err
	}
	result := figures{}
	for range rounds {
		if err := cmp.Or(result.collect(theirs), result.collect(ours, append(benchFlags, "-test.run=^$")...)); err != nil {
			return nil, err
		}
	}
	return result, nil
}

func functions(work string) error {
	f, err := compete(work, "functions", "./stages/internal/interval", "-test.bench=Functions", "-test.cpu=1", "-test.benchtime=0.3s")
	if err != nil {
		return err
	}
	cell := func(name string) string {
		return fmt.Sprintf("%.0f ns, %.1f ulps", f[metric{name, "ns/op"}], f[metric{name, "ulps"}])
	}
	header("time and widest result", "ergocert", "Arb", "MPFI", "Arb's time / ours")
	for _, function := range []string{"exp", "log", "pow"} {
		ours, arb := "BenchmarkFunctions/"+function, "arb/"+function
		fmt.Printf("| %s | %s | %s | %s | %.1f |\n", function, cell(ours), cell(arb), cell("mpfi/"+function),
			f[metric{arb, "ns/op"}]/f[metric{ours, "ns/op"}])
	}
	return nil
}

func assembly(work string) error {
	// Go times the first entry of the list on all cores, whatever it says; the second overwrites it.
	f, err := compete(work, "assembly", "./stages/internal/ulam1d", "-test.bench=Assemble", "-test.cpu=2,2,1")
	if err != nil {
		return err
	}
	seconds := func(name string) float64 { return f[metric{name, "ns/op"}] / 1e9 }
	arb := seconds("arb")
	header("Ulam assembly of T⁴ on 2²⁰ cells", "one core", "Arb's time / ours", "two cores", "gain")
	fmt.Printf("| Arb, one power for each preimage | %.1f s | | | |\n", arb)
	for _, method := range [][2]string{{"brackets", "ergocert's plain version, each preimage by itself"}, {"tables", "ergocert, polynomial tables"}} {
		one, two := seconds("BenchmarkAssemble/"+method[0]), seconds("BenchmarkAssemble/"+method[0]+"-2")
		fmt.Printf("| %s | %.3g s | %.1f | %.3g s | %.2f |\n", method[1], one, arb/one, two, one/two)
	}
	return nil
}

func models(work string) error {
	f, err := compete(work, "models", "./verify/internal/multi", "-test.bench=Models", "-test.cpu=1", "-test.benchtime=0.2s")
	if err != nil {
		return err
	}
	header("many digits", "bits", "ergocert", "Arb", "Arb's time / ours")
	for _, operation := range [][2]string{
		{"product", "product of Taylor models"}, {"composition", "composition of Taylor models"},
		{"exp", "exp of a Taylor model"}, {"log", "log of a Taylor model"},
		{"exp-of-number", "exp of a number"}, {"log-of-number", "log of a number"},
	} {
		for _, bits := range []string{"128", "512"} {
			name := operation[0] + "/" + bits
			ours, arb := f[metric{"BenchmarkModels/" + name, "ns/op"}], f[metric{"arb/" + name, "ns/op"}]
			fmt.Printf("| %s | %s | %.2f µs | %.2f µs | %.2f |\n", operation[1], bits, ours/1e3, arb/1e3, arb/ours)
		}
	}
	return nil
}
