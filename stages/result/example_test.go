package result_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/result"
)

func Example() {
	// A stage's result, as in engine.Report or `tailwise run --json`.
	var r stages.Result
	if err := json.Unmarshal([]byte(`{"sag": {
		"method": "sobol", "law": "exact", "side": "top",
		"total": {"load": 0.7, "depth": 0.35},
		"interval": {"total": {"load": [0.68, 0.72], "depth": [0.33, 0.38]}}}}`), &r); err != nil {
		log.Fatal(err)
	}

	sag := result.Decode[result.Indices](r.Get("sag"))
	fmt.Println(result.MethodNamed(sag.Method).Title, "in the", sag.Side, "tail")
	for _, total := range sag.Total {
		fmt.Printf("%s: %g (%g to %g)\n", total.Name, total.Value, total.Low, total.High)
	}
	// Output:
	// Sobol' indices in the top tail
	// load: 0.7 (0.68 to 0.72)
	// depth: 0.35 (0.33 to 0.38)
}
