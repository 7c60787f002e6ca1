package kernel

import "math"

// shifter rounds a float below 2⁵¹ to an integer when it is added and taken away again.
const shifter = 0x1.8p52

// ExpError bounds the error of Exp's head + tail.
const ExpError = 0x1p-57

// Exp is Lemma A2. For |hi| ≤ 750 and |lo| ≤ 2⁻⁴⁰, exp(hi + lo) is within ExpError·2^exponent of
// (head + tail)·2^exponent, where 1 ≤ head < 2 and |tail| < 2⁻⁷.
func Exp(hi, lo float64) (head, tail float64, exponent int) {
	k := math.FMA(hi, expSteps/math.Ln2, shifter) - shifter
	r := math.FMA(-k, ln2Step.hi, hi) + math.FMA(-k, ln2Step.lo, lo)
	square := float64(r * r)
	series := math.FMA(square, math.FMA(r, 1.0/120, 1.0/24), math.FMA(r, 1.0/6, 0.5))
	entry := &expTable[int(k)&(expSteps-1)]
	return entry.hi, math.FMA(entry.hi, math.FMA(square, series, r), entry.lo), int(k) >> 7
}

// Log is Lemma A3. For a finite x > 0, log x is within err of hi + lo, and |lo| ≤ 2⁻⁵³·|hi|.
func Log(x float64) (hi, lo, err float64) {
	shift := 0
	if x < 0x1p-1022 {
		x, shift = x*0x1p60, 60
	}
	// x = 2^e·m with ¾ ≤ m < 3/2.
	bits := int64(math.Float64bits(x))
	power := (bits - 0x3fe8<<48) >> 52
	m, e := math.Float64frombits(uint64(bits-power<<52)), float64(int(power)-shift)
	entry := &logTable[int(math.FMA(m, logSteps, 0.5))-logFirst]

	r := math.FMA(m, entry.inverse, -1) // exact
	square := float64(r * r)
	series := math.FMA(square, math.FMA(square, math.FMA(square,
		math.FMA(r, 1.0/9, -1.0/8), math.FMA(r, 1.0/7, -1.0/6)), math.FMA(r, 1.0/5, -1.0/4)), math.FMA(r, 1.0/3, -0.5))
	base := math.FMA(e, ln2.hi, entry.hi) // exact
	sum := base + r
	part := sum - base
	rest := ((base - (sum - part)) + (r - part)) + math.FMA(e, ln2.lo, entry.lo)
	rest = math.FMA(square, series, rest)

	hi = sum + rest
	return hi, (sum - hi) + rest, math.FMA(square, 0x1p-51, float64(math.Abs(base)*0x1p-80))
}

// LogPower is Lemma A4. For a finite x > 0 and a finite y, y·log x is within err of hi + lo if
// |hi| ≤ 750, and then |lo| ≤ 2⁻⁴⁰ and err ≤ 2⁻⁴⁰. In every case hi is y·log x to within 2⁻⁴⁰ of its size
// or 2⁻¹⁰⁰⁰, or has overflowed.
func LogPower(x, y float64) (hi, lo, err float64) {
	logHi, logLo, logErr := Log(x)
	hi = float64(y * logHi)
	return hi, math.FMA(y, logLo, math.FMA(y, logHi, -hi)), math.FMA(math.Abs(y), logErr, 0x1p-90)
}

// TrigLimit is the largest |x| that Sin takes.
const TrigLimit = 0x1p30

// π/2 is within 2⁻¹⁰⁶ of the sum of these two floats.
const (
	halfPiHi = 0x1.921fb54442d18p0
	halfPiLo = 0x1.1a62633145c07p-54
)

// The Taylor coefficients of (sin r − r)/r³ and (cos r − 1)/r² in r², the highest first.
var (
	sineSeries = [...]float64{1.0 / 355687428096000, -1.0 / 1307674368000, 1.0 / 6227020800, -1.0 / 39916800,
		1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6}
	cosineSeries = [...]float64{1.0 / 20922789888000, -1.0 / 87178291200, 1.0 / 479001600, -1.0 / 3628800,
		1.0 / 40320, -1.0 / 720, 1.0 / 24, -1.0 / 2}
)

// Sin is Lemma A5. For |x| ≤ TrigLimit, sin(x + quarters·π/2) is within err of value.
func Sin(x float64, quarters int) (value, err float64) {
	k := math.FMA(x, 2/math.Pi, shifter) - shifter
	r := math.FMA(-k, halfPiLo, math.FMA(-k, halfPiHi, x))
	square := float64(r * r)
	quarters += int(k)
	series, lead := &sineSeries, r
	if quarters&1 == 1 {
		series, lead = &cosineSeries, 1
	}
	sum := 0.0
	for _, c := range series {
		sum = math.FMA(sum, square, c)
	}
	value = math.FMA(float64(lead*square), sum, lead)
	if quarters&2 == 2 {
		value = -value
	}
	if x == 0 {
		return value, 0
	}
	return value, math.FMA(math.Abs(lead), 0x1.4p-51, math.FMA(math.Abs(k), 0x1p-103, 0x1p-1000))
}
