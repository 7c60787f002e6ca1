// Package mixing proves how fast the transfer operator forgets: a Lasota-Yorke inequality (Lemmas D1
// and D2 of docs/mathematics/density.md), the powers of a coarse Ulam matrix (D3), and the decay that
// the two give together (D4 to D6).
package mixing
