package certificates

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
)

// maxRowBytes bounds one row of a sweep's table.
const maxRowBytes = 4 << 20

// Sweep is an open sweep whose plan is well formed. Nothing is yet known of its runs.
type Sweep struct {
	Plan   SweepPlan
	parts  []Part
	files  fs.FS
	closer io.Closer
}

// OpenAny is OpenContext for a path that may hold a sweep instead of a run. It returns one of the two, or an error.
func OpenAny(ctx context.Context, path string) (*Run, *Sweep, error) {
	files, closer, err := openContainer(ctx, path)
	if err != nil {
		return nil, nil, err
	}
	run, err := load(ctx, files)
	if err == nil {
		run.closer = closer
		return run, nil, nil
	}
	if _, absent := fs.Lstat(files, SweepPlanPath); absent == nil {
		sweep := &Sweep{files: files, closer: closer}
		if err = sweep.readPlan(ctx); err == nil {
			return nil, sweep, nil
		}
		err = fmt.Errorf("%s: %w", SweepPlanPath, err)
	}
	closer.Close()
	return nil, nil, err
}

func (s *Sweep) readPlan(ctx context.Context) (err error) {
	var content []byte
	if _, err := (&Run{ctx: ctx, files: s.files}).scan(SweepPlanPath, into(&content)); err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(content))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&s.Plan); err != nil {
		return err
	}
	s.parts, err = s.Plan.Parts()
	return err
}

// Close releases the files of the sweep and of its runs.
func (s *Sweep) Close() error { return s.closer.Close() }

// HasRun reports whether the sweep has a finished run, sound or not, at the path of a part.
func (s *Sweep) HasRun(path string) bool {
	_, err := fs.Lstat(s.files, path+"/"+SumsPath)
	return err == nil
}

// Parts returns the plan's parts. One that has no run is replaced by its halves, if some smaller part of it has one.
func (s *Sweep) Parts() []Part { return s.refine(nil, s.parts) }

func (s *Sweep) refine(refined, parts []Part) []Part {
	for _, part := range parts {
		if !s.HasRun(part.Path) && part.WasHalved(s.HasRun) {
			refined = s.refine(refined, part.Halves())
		} else {
			refined = append(refined, part)
		}
	}
	return refined
}

// Run opens the run at the path of a part, as OpenContext does.
func (s *Sweep) Run(ctx context.Context, path string) (*Run, error) {
	files, err := fs.Sub(s.files, path)
	if err != nil {
		return nil, err
	}
	run, err := load(ctx, files)
	if err != nil {
		return nil, err
	}
	run.closer = io.NopCloser(nil)
	return run, nil
}

// SweepRow is what one row of a sweep's table states. From and To are empty outside a cover.
type SweepRow struct {
	Parameter, Value, From, To, Status, Reason, Run string
	Claims                                          map[string]Claim
}

// ReadTable passes each row of the sweep's table, if it has one, to visit.
func (s *Sweep) ReadTable(visit func(SweepRow) error) error {
	info, err := fs.Lstat(s.files, SweepTablePath)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("it is a link or a special file")
	}
	file, err := s.files.Open(SweepTablePath)
	if err != nil {
		return err
	}
	defer file.Close()
	limited := &io.LimitedReader{R: file}
	reader := csv.NewReader(limited)
	var header []string
	for range 2 + s.Plan.Count<<maxHalvings {
		limited.N = maxRowBytes
		record, err := reader.Read()
		switch {
		case limited.N == 0:
			return fmt.Errorf("a row is longer than the limit of %d MiB", maxRowBytes>>20)
		case errors.Is(err, io.EOF):
			return nil
		case err == nil && header == nil:
			header, err = record, checkHeader(record)
		case err == nil:
			err = visit(sweepRow(header, record))
		}
		if err != nil {
			return err
		}
	}
	return errors.New("it has more rows than the sweep can have parts")
}

func checkHeader(header []string) error {
	seen := map[string]bool{}
	for _, name := range header {
		if seen[name] {
			return fmt.Errorf("it has two columns %.80q", name)
		}
		seen[name] = true
	}
	return nil
}

func sweepRow(header, record []string) SweepRow {
	row := SweepRow{Claims: map[string]Claim{}}
	fields := map[string]*string{
		"parameter": &row.Parameter, "value": &row.Value, "from": &row.From, "to": &row.To,
		"status": &row.Status, "reason": &row.Reason, "run": &row.Run,
	}
	for i, cell := range record {
		if field := fields[header[i]]; field != nil {
			*field = strings.Clone(cell) // lest it keep the whole row in memory
		} else if name, isLo := strings.CutSuffix(header[i], ".lo"); isLo && cell != "" {
			row.Claims[name] = Claim{cell, row.Claims[name].Hi}
		} else if name, isHi := strings.CutSuffix(header[i], ".hi"); isHi && cell != "" {
			row.Claims[name] = Claim{row.Claims[name].Lo, cell}
		}
	}
	return row
}
