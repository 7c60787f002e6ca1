package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// Maker is the code that settles a part.
type Maker struct {
	Stages   string
	Verifier string // "" if nothing is verified
	Budget   int    // of the verifier; in a record it is 0 unless a run was refused
}

// Maker returns the code of this process.
func (s *Sweep) Maker() Maker { return Maker{s.stages.Code, s.verifier.Version, s.verifier.Budget} }

// Accepts reports whether what m settles needs no more work from this process.
func (s *Sweep) Accepts(m Maker) bool {
	verifiesAsWell := m.Verifier == s.verifier.Version && (m.Budget == 0 || m.Budget >= s.verifier.Budget)
	return m.Stages == s.stages.Code && (s.verifier.Prove == nil || verifiesAsWell)
}

// record says what became of one part of the plan.
type record struct {
	Plan string // its checksum
	Maker
	Outcomes map[string]outcome // by path: of the part, or of the smaller parts that it was cut into
}

// outcome is a run with its claims, or the reason why there is none.
type outcome struct {
	Checksum string // of the run's SHA256SUMS; "" for a failure
	Reason   string // why the part failed, or why a claim is withheld
	Claims   map[string]certificates.Claim
	Missing  int  // how many claims that were asked for the run lacks
	isDraft  bool // the run is still in the scratch folder
}

func (o outcome) failed() bool { return o.Checksum == "" }

// shortfall orders outcomes from the best. It is 0 if all that was asked for is proved.
func (o outcome) shortfall() int {
	if o.failed() {
		return math.MaxInt
	}
	return o.Missing
}

func (s *Sweep) recordPath(index int) string { return s.Hidden("settled", strconv.Itoa(index)) }

func (s *Sweep) save(index int, r *record) error {
	content, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return runfile.WriteBytes(s.recordPath(index), content)
}

// read returns the record of a part, whichever code made it, or nil if there is none about the runs that are there.
func (s *Sweep) read(index int) *record {
	var r record
	content, err := os.ReadFile(s.recordPath(index))
	if err != nil || json.Unmarshal(content, &r) != nil || r.Plan != s.planSum {
		return nil
	}
	for path, o := range r.Outcomes {
		if sum, _ := runfile.SumFile(s.path(path + "/" + certificates.SumsPath)); !o.failed() && sum != o.Checksum {
			return nil
		}
	}
	return &r
}

// load returns the record of a part that needs no more work, or nil.
func (s *Sweep) load(index int) *record {
	if r := s.read(index); r != nil && s.Accepts(r.Maker) {
		return r
	}
	return nil
}

// loadIntact is load, but drops the record if one of its runs is damaged.
func (s *Sweep) loadIntact(index int) *record {
	r := s.load(index)
	if r != nil && !s.intact(r) {
		os.Remove(s.recordPath(index))
		return nil
	}
	return r
}

// intact reads every file of a record's runs, and reports whether all have their checksums.
func (s *Sweep) intact(r *record) bool {
	for path, o := range r.Outcomes {
		if o.failed() {
			continue
		}
		run, err := certificates.Open(s.path(path))
		if err != nil {
			return false
		}
		run.Close()
	}
	return true
}

// Missing returns the indices that need work.
func (s *Sweep) Missing() (indices []int) {
	for i := range s.parts {
		if s.loadIntact(i) == nil {
			indices = append(indices, i)
		}
	}
	return indices
}

// StillMissing removes from indices those that have been settled. It is much cheaper than Missing.
func (s *Sweep) StillMissing(indices []int) []int {
	recorded := s.recorded()
	return slices.DeleteFunc(indices, func(i int) bool { return recorded[i] && s.load(i) != nil })
}

// recorded lists the records. NFS remembers that a name was absent until its folder is opened again, so this first
// opens each folder on the way to a record or a run.
func (s *Sweep) recorded() map[int]bool {
	for _, path := range []string{s.Dir, s.path("runs"), s.Hidden()} {
		if folder, err := os.Open(path); err == nil {
			folder.Close()
		}
	}
	entries, _ := os.ReadDir(s.Hidden("settled")) // no folder, no records
	indices := map[int]bool{}
	for _, entry := range entries {
		if index, err := strconv.Atoi(entry.Name()); err == nil {
			indices[index] = true
		}
	}
	return indices
}

// rows reads the state of every part from the folder. One that is not settled has its earlier record, if any.
func (s *Sweep) rows(earlier []*record) (rows []Row) {
	recorded := s.recorded()
	for i, part := range s.parts {
		r := earlier[i]
		if recorded[i] {
			r = cmp.Or(s.load(i), r)
		}
		if r == nil {
			rows = append(rows, Row{Part: part, Status: Pending})
		} else {
			rows = r.appendRows(rows, part)
		}
	}
	return rows
}

func (r *record) appendRows(rows []Row, part certificates.Part) []Row {
	o, whole := r.Outcomes[part.Path]
	switch {
	case whole && o.failed():
		return append(rows, Row{Part: part, Status: Failed, Reason: o.Reason})
	case whole:
		return append(rows, Row{part, Certified, r.Verifier != "", o.Missing > 0, o.Reason, o.Claims})
	}
	for _, half := range part.Halves() {
		rows = r.appendRows(rows, half)
	}
	return rows
}

// CountUnproved returns how many of these indices have a record in which something that was asked for is not proved.
func (s *Sweep) CountUnproved(indices []int) (count int) {
	fallsShort := func(o outcome) bool { return o.shortfall() > 0 }
	for _, i := range indices {
		if r := s.load(i); r != nil && slices.ContainsFunc(slices.Collect(maps.Values(r.Outcomes)), fallsShort) {
			count++
		}
	}
	return count
}

// summary says in a few words what became of the part.
func (r *record) summary(success, failure string) string {
	var reasons []string
	anyFailed := false
	for _, path := range slices.Sorted(maps.Keys(r.Outcomes)) {
		if o := r.Outcomes[path]; o.shortfall() > 0 {
			reasons, anyFailed = append(reasons, o.Reason), anyFailed || o.failed()
		}
	}
	if !anyFailed {
		failure = success + ", but incomplete"
	}
	switch parts := len(r.Outcomes); {
	case parts == 1 && len(reasons) == 0:
		return success
	case parts == 1:
		return failure + ": " + reasons[0]
	case len(reasons) == 0:
		return fmt.Sprintf("%s, in %d parts", success, parts)
	}
	return fmt.Sprintf("%s in %d of %d parts: %s", failure, len(reasons), len(r.Outcomes), reasons[0])
}
