package interval

import "testing"

var sink Interval

// BenchmarkFunctions uses the arguments of the peers in tools/bench: 1,024 intervals an ulp wide in (¼, ¾).
func BenchmarkFunctions(b *testing.B) {
	var arguments [1024]Interval
	for i := range arguments {
		x := 0.25 + (float64(i*389%1024)+0.3)/2048
		arguments[i] = Interval{x, Up(x)}
	}
	for _, f := range []struct {
		name  string
		apply func(Interval) Interval
	}{
		{"exp", Interval.Exp},
		{"log", Interval.Log},
		{"pow", func(x Interval) Interval { return x.Pow(Point(51.0 / 64)) }},
	} {
		b.Run(f.name, func(b *testing.B) {
			for i := range b.N {
				sink = f.apply(arguments[i%len(arguments)])
			}
			widest := 0.0
			for _, x := range arguments {
				y := f.apply(x)
				widest = max(widest, y.Width()/(Up(y.Mag())-y.Mag()))
			}
			b.ReportMetric(widest, "ulps")
		})
	}
}
