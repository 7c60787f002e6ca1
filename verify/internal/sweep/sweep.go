// Package sweep joins the proved runs of a sweep into one statement about its range, by Lemma W1 of
// docs/mathematics/sweeps.md. It is handed the proof of one run as a function, and keeps only the claims of each.
package sweep

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ergocert/ergocert/certificates"
)

// Proof is what the verifier has proved about one run.
type Proof struct {
	Name                     string
	Map, Hypotheses, Trusted []string
	Claims                   map[string]certificates.Claim
	Meanings, Withheld       map[string]string // by the name of a claim
}

// Prover proves one run.
type Prover func(context.Context, *certificates.Run) (*Proof, error)

// Part is what became of one part of the sweep.
type Part struct {
	certificates.Part
	Checksum string // of its run, if that is proved
	Claims   map[string]certificates.Claim
	Withheld map[string]string
	Refusal  error  // if it has a run that is not proved
	Failed   bool   // if it has no run: whether the table says that the search failed
	Reason   string // and why, which is not checked
}

// Proved reports whether the part has a run that is proved.
func (p Part) Proved() bool { return p.Checksum != "" }

// Theorem holds for every value of the parameter in a part that is proved.
type Theorem struct {
	Proof                                 // the lines, meanings and hulls that all these runs share, and all that any one trusts
	Parameter                      string // as the problems spell it
	FibresDiffer, HypothesesDiffer bool
	Parts                          []Part
	Gaps                           []certificates.Part // what the proved parts leave out of the plan, with the ends of each gap
}

// batch is the number of runs whose whole results are in memory at once.
const batch = 64

// Prove proves each run of a sweep, and joins them. A run that is missing or refused leaves a gap. A proved run in the
// wrong place, or a table that states what was not proved, is an error. Done is told of each part,
// perhaps of several at once.
func Prove(ctx context.Context, s *certificates.Sweep, prove Prover, done func(part Part, total int)) (*Theorem, error) {
	theorem, problems, parts := &Theorem{}, family{varied: keyOf(s.Plan.Parameter)}, s.Parts()
	var covered []certificates.Part
	for some := range slices.Chunk(parts, batch) {
		results := make([]result, len(some))
		var workers errgroup.Group
		workers.SetLimit(runtime.GOMAXPROCS(0))
		for i, part := range some {
			workers.Go(func() error {
				results[i] = provePart(ctx, s, part, prove)
				if ctx.Err() == nil {
					done(results[i].Part, len(parts))
				}
				return ctx.Err()
			})
		}
		if err := workers.Wait(); err != nil {
			return nil, err
		}
		for _, r := range results {
			if r.proof != nil {
				if err := problems.admit(r.problem, r.Part.Part); err != nil {
					return nil, err
				}
				theorem.join(r.proof, len(covered) == 0)
				covered = append(covered, r.Part.Part)
			}
			theorem.Parts = append(theorem.Parts, r.Part)
		}
	}
	theorem.Parameter, theorem.FibresDiffer = problems.varied.String(), problems.fibresDiffer
	theorem.Gaps = gaps(s.Plan, theorem.Parts, covered)
	return theorem, checkTable(s, theorem.Parts)
}

type result struct {
	Part
	proof   *Proof
	problem []byte
}

func provePart(ctx context.Context, s *certificates.Sweep, part certificates.Part, prove Prover) result {
	if !s.HasRun(part.Path) {
		return result{Part: Part{Part: part}}
	}
	run, err := s.Run(ctx, part.Path)
	if err != nil {
		return result{Part: Part{Part: part, Refusal: err}}
	}
	defer run.Close()
	proof, err := prove(ctx, run)
	if err != nil {
		return result{Part: Part{Part: part, Refusal: err}}
	}
	proved := Part{Part: part, Checksum: run.Checksum(certificates.SumsPath), Claims: proof.Claims, Withheld: proof.Withheld}
	return result{proved, proof, run.Problem()}
}
