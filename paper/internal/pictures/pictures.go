// Package pictures decides which figures a run or a sweep has, gives them captions and encodes them.
package pictures

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/figure"
	"github.com/ergocert/ergocert/paper/internal/page"
)

// Picture is a finished figure.
type Picture struct {
	page.Figure
	PDF      []byte
	Estimate bool // it shows nothing that is proved
}

// sketch is a figure to be drawn. Its name is that of its files.
type sketch struct {
	name, caption string
	estimate      bool
	draw          func() figure.Figure
}

// encode draws the sketches on all cores, and keeps their order.
func encode(ctx context.Context, sketches []sketch) ([]Picture, error) {
	pictures := make([]Picture, len(sketches))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, s := range sketches {
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			drawn, picture := s.draw(), &pictures[i]
			*picture = Picture{Figure: page.Figure{Name: s.name, Caption: s.caption, Wide: drawn.Wide()}, Estimate: s.estimate}
			if picture.SVG, err = drawn.SVG(); err == nil {
				picture.PDF, err = drawn.PDF()
			}
			if err != nil {
				return fmt.Errorf("figure %s: %w", s.name, err)
			}
			return nil
		})
	}
	return pictures, group.Wait()
}

// fileNames hands out names for figures that are short, and differ in more than case.
type fileNames map[string]bool

// take turns a name like a claim's into one that is not yet taken. Only a number that sets it apart has two hyphens before it.
func (taken fileNames) take(name string) string {
	file := strings.ToLower(strings.ReplaceAll(name[:min(len(name), 64)], ".", "-"))
	if taken[file] {
		file = fmt.Sprintf("%s--%d", file, len(taken)+1)
	}
	taken[file] = true
	return file
}

func sample(c claim.Claim, from, to float64) figure.Sample {
	return figure.Sample{From: from, To: to, Lo: c.Lo.Float(), Hi: c.Hi.Float(), Width: c.Width.Float()}
}
