//go:build long

package acceptance

import "testing"

func TestLongRandomMarkovMapsWithHoles(t *testing.T) { requireRandomOpenMaps(t, 12, 100) }
