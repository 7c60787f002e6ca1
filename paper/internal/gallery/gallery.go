// Package gallery decides which figures a run or a sweep has, gives them captions and encodes them.
package gallery

import (
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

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
	figure        figure.Figure
}

// encode draws the sketches on all cores, and keeps their order.
func encode(ctx context.Context, sketches []sketch) ([]Picture, error) {
	pictures := make([]Picture, len(sketches))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, s := range sketches {
		picture := &pictures[i]
		*picture = Picture{Figure: page.Figure{Name: s.name, Caption: s.caption, Wide: s.figure.Wide()}, Estimate: s.estimate}
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if picture.SVG, err = s.figure.SVG(); err == nil {
				picture.PDF, err = s.figure.PDF()
			}
			if err != nil {
				return fmt.Errorf("figure %s: %w", s.name, err)
			}
			return nil
		})
	}
	return pictures, group.Wait()
}
