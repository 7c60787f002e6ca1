package interval

import "math"

// Lemma A1. Each function here returns a float on the stated side of the exact result. The sign of the
// rounding error comes from an error-free transformation, so an exact result is returned unchanged.

// tiny is a size above which the error of a product or a quotient cannot underflow.
const tiny = 0x1p-900

// Up returns the float above a. NaN and +Inf stay.
func Up(a float64) float64 {
	if !(a <= math.MaxFloat64) {
		return a
	}
	bits := int64(math.Float64bits(a + 0))
	return math.Float64frombits(uint64(bits + (bits>>63 | 1)))
}

// Down returns the float below a. NaN and −Inf stay.
func Down(a float64) float64 { return 0 - Up(-a) }

// bump returns the float above a finite a ≠ 0 if excess < 0, and otherwise a. The excess is not −0.
func bump(a, excess float64) float64 {
	bits := int64(math.Float64bits(a))
	return math.Float64frombits(uint64(bits + (bits>>63|1)&(int64(math.Float64bits(excess))>>63)))
}

// AddUp is at least a + b.
func AddUp(a, b float64) float64 {
	s := a + b
	v := s - a
	excess := (s - v - a) + (v - b) + 0 // s − (a + b)
	if excess != excess {               // overflow, or an operand that is not finite
		return Up(s)
	}
	return bump(s, excess)
}

// MulUp is at least a·b. Zero times infinity is 0.
func MulUp(a, b float64) float64 {
	p := float64(a * b)
	if size := math.Abs(p); size >= tiny && size <= math.MaxFloat64 {
		return bump(p, math.FMA(-a, b, p)+0)
	}
	switch {
	case a == 0 && b == b || b == 0 && a == a:
		return 0
	case p == 0 && (a < 0) != (b < 0):
		return 0
	}
	return Up(p)
}

// DivUp is at least a/b, for b ≠ 0.
func DivUp(a, b float64) float64 {
	if b < 0 {
		a, b = -a, -b
	}
	q := a / b
	if size := math.Abs(q); size >= tiny && size <= math.MaxFloat64 && math.Abs(a) >= tiny {
		return bump(q, math.FMA(q, b, -a)+0)
	}
	if q == 0 && (a <= 0 || b > math.MaxFloat64) {
		return 0
	}
	return Up(q)
}

// SqrtUp is at least √a.
func SqrtUp(a float64) float64 {
	s := math.Sqrt(a)
	if a == 0 || a >= tiny && math.FMA(s, s, -a) >= 0 {
		return s
	}
	return Up(s)
}

func sqrtDown(a float64) float64 {
	s := math.Sqrt(a)
	if a == 0 || a >= tiny && math.FMA(s, s, -a) <= 0 {
		return s
	}
	return Down(s)
}

// AddDown is at most a + b.
func AddDown(a, b float64) float64 { return 0 - AddUp(-a, -b) }

// SubUp is at least a − b.
func SubUp(a, b float64) float64 { return AddUp(a, -b) }

// SubDown is at most a − b.
func SubDown(a, b float64) float64 { return 0 - AddUp(-a, b) }

// MulDown is at most a·b.
func MulDown(a, b float64) float64 { return 0 - MulUp(-a, b) }

// DivDown is at most a/b, for b ≠ 0.
func DivDown(a, b float64) float64 { return 0 - DivUp(-a, b) }

// SumError bounds the relative error of a sum of n non-negative terms in floats, each rounded once, if none underflows.
func SumError(n int) float64 {
	nu := MulUp(float64(n), 0x1p-53)
	return DivUp(nu, SubDown(1, nu))
}
