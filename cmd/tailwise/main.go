// Command tailwise runs sensitivity studies: it reads a study file, computes
// the stages that are not in the cache and prints the results.
package main

import (
	"os"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
}
