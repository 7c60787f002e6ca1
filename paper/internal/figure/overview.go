package figure

import "github.com/ergocert/ergocert/internal/publication"

// Overview draws the graph of T beside what says most of it: the survivors, the attractor, the spectrum or the density.
func Overview(m *publication.Material, eigenvalues []complex128) Figure {
	graph := graphPlot(m)
	switch {
	case m.Survivors != nil:
		return squarePanels(graph, survivorsPlot(m.Frame.X, m.Survivors))
	case m.HasAttractor():
		return squarePanels(graph, attractorPlot(m))
	case len(eigenvalues) > 0:
		return squarePanels(graph, spectrumPlot(eigenvalues))
	case m.Density != nil:
		return squarePanels(graph, densityPlot(m))
	}
	return squarePanel(graph)
}
