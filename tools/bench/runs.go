package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
)

// cost is what one process took.
type cost struct{ wall, processor, megabytes float64 }

func (c cost) String() string {
	return fmt.Sprintf("%.1f s | %.1f s | %.0f MB", c.wall, c.processor, c.megabytes)
}

// command is the path of a freshly built ergocert.
type command string

func build(work string) (command, error) {
	path := filepath.Join(work, "ergocert.exe") // a name that every system runs
	_, _, err := execute("go", "build", "-o", path, "./cmd/ergocert")
	return command(path), err
}

// run runs the command once.
func (c command) run(arguments ...string) (cost, error) {
	start := time.Now()
	_, state, err := execute(string(c), arguments...)
	if err != nil {
		return cost{}, err
	}
	return cost{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakBytes(state) / 1e6}, nil
}

// row runs the command once, and prints its cost as a row of a table.
func (c command) row(label string, arguments ...string) (cost, error) {
	spent, err := c.run(arguments...)
	if err == nil {
		fmt.Printf("| %s | %v |\n", label, spent)
	}
	return spent, err
}

// search is the command line that runs the stages alone, without the verifier.
func search(problem, dir string) []string {
	return []string{"certify", problem, "--out", dir, "--no-verify"}
}

func runs(work string) error {
	ergocert, err := build(work)
	if err != nil {
		return err
	}
	for _, name := range []string{"lorenz-dimension", "lorenz"} {
		dir := filepath.Join(work, name)
		certify := search("data/"+name+".toml", dir)
		header(name+".toml", "time", "processor time", "peak memory")
		for _, step := range [][]string{
			append([]string{"certify"}, certify...),
			append([]string{"certify again"}, certify...),
			{"verify", "verify", dir},
			{"report, which verifies too", "report", dir},
		} {
			if _, err := ergocert.row(step[0], step[1:]...); err != nil {
				return err
			}
		}
		size, _, err := describeRun(dir)
		if err != nil {
			return err
		}
		fmt.Printf("\nThe run's files take %.2f MB.\n", float64(size)/1e6)
	}
	return nil
}

// scaling runs the paper's problem on two grids, the second with ten times the columns and ten times the 1D cells.
func scaling(work string) error {
	ergocert, err := build(work)
	if err != nil {
		return err
	}
	header("lorenz.toml on other grids", "time", "processor time", "peak memory")
	var certify, verify [2]cost
	var cells [2]float64
	for i, columns := range []int{4096, 40960} {
		dir := filepath.Join(work, fmt.Sprint("scaling-", columns))
		certify[i], err = ergocert.row(fmt.Sprintf("certify, %d columns", columns), append(search("data/lorenz.toml", dir),
			"--set", fmt.Sprint("grid.x=", columns), "--set", fmt.Sprint("grid.density=", 64*columns))...)
		if err != nil {
			return err
		}
		if verify[i], err = ergocert.row(fmt.Sprintf("verify, %d columns", columns), "verify", dir); err != nil {
			return err
		}
		if _, cells[i], err = describeRun(dir); err != nil {
			return err
		}
	}
	fmt.Printf("\nAt %.1f times the cells, certify takes %.1f times the time and %.1f times the memory, and verify %.1f and %.1f.\n",
		cells[1]/cells[0], certify[1].wall/certify[0].wall, certify[1].megabytes/certify[0].megabytes,
		verify[1].wall/verify[0].wall, verify[1].megabytes/verify[0].megabytes)
	return nil
}

// describeRun returns the size of a run's files, and its number of cells if it has any.
func describeRun(dir string) (size int64, cells float64, err error) {
	run, err := certificates.Open(dir)
	if err != nil {
		return 0, 0, err
	}
	defer run.Close()
	for _, path := range run.Paths() {
		info, err := fs.Stat(os.DirFS(dir), path)
		if err != nil {
			return 0, 0, err
		}
		size += info.Size()
	}
	if certificate, ok := run.Certificate(certificates.Cells); ok {
		_, err = fmt.Sscan(certificate.Claims[claims.CellCount].Hi, &cells)
	}
	return size, cells, err
}
