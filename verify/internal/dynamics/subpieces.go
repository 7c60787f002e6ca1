package dynamics

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// SplitFor returns pieces that tile p, each with a formula that equals e there. They end at the kinks and jumps of e that can be
// found (Lemma H6).
func (p *Piece) SplitFor(ctx context.Context, e *formula.Expr) (pieces []*Piece, formulas []*formula.Expr) {
	parts, ok := resolved{Segment: p.Segment, formulas: []*formula.Expr{e}, format: 3}.split(effort.Allow(ctx, effort.ForMap))
	for i, part := range parts {
		piece := *p
		if piece.Segment, piece.starts = part.Segment, nil; i > 0 {
			piece.Lo.Image = pieces[i-1].Hi.Image
		}
		if i < len(parts)-1 {
			piece.Hi.Image = limitAt(p.T, piece.Hi, -1)
		}
		ok = ok && piece.Hi.Image.Ball().IsFinite()
		pieces, formulas = append(pieces, &piece), append(formulas, part.formulas[0])
	}
	if !ok {
		return []*Piece{p}, []*formula.Expr{e}
	}
	return pieces, formulas
}
