package ergocert_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/ergocert/ergocert"
)

// Certify the baker's map, and read its verified dimension.
func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "baker")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	outcome, err := ergocert.Certify(ctx, "data/baker.toml", dir, ergocert.Options{})
	if err != nil {
		log.Fatal(err)
	}
	lo, hi, err := outcome.Claims["dimension"].Rats()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Verified, lo.FloatString(8), hi.FloatString(8))
	// Output: true 1.53286798 1.53286798
}

// ErrInput tells a slip in the request from a map about which nothing can be proved.
func ExampleCertify_badInput() {
	for _, set := range []string{"bend=1,5", "bend=3"} {
		_, err := ergocert.Certify(context.Background(), "data/example.toml", "run", ergocert.Options{Set: []string{set}})
		switch {
		case errors.Is(err, ergocert.ErrInput):
			fmt.Println(set, "cannot be read")
		case err != nil:
			fmt.Println(set, "cannot be proved")
		}
	}
	// Output:
	// bend=1,5 cannot be read
	// bend=3 cannot be proved
}
