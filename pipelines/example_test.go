package pipelines_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// A Go program loads a study, runs it against a store and reads a result.
func Example() {
	folder, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()

	study, err := hclspec.Load("flow.hcl", hclspec.Options{})
	if err != nil {
		log.Fatal(err)
	}
	db, err := store.Open(filepath.Join(folder, "store.db"))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	report, err := engine.Run(context.Background(), study, db, engine.Options{})
	if err != nil || report.Failed() {
		log.Fatal("the run failed: ", err)
	}
	for _, r := range report.Results {
		if r.Address == "indices.flow.global" {
			total, _ := r.Result.Get("flow", "total", "Kw").Float()
			fmt.Printf("Kw: %.2f, from %d model runs\n", total, report.ModelRuns.New)
		}
	}
	// Output: Kw: 0.63, from 400 model runs
}
