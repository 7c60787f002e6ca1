// Package acceptance holds the tests that drive the whole product through its Go API.
package acceptance

import (
	"log"
	"os"
	"testing"
)

// TestMain works from the root of the module, so that the tests name files as the manual does.
func TestMain(m *testing.M) {
	if err := os.Chdir(".."); err != nil {
		log.Fatal(err)
	}
	m.Run()
}
