package hclspec

// Limits that turn a runaway file into a quick refusal. docs/language.md lists them.
const (
	maxFileBytes  = 1 << 20
	maxNesting    = 100    // brackets, quotes and template parts inside each other
	maxChain      = 20_000 // operators in one expression
	maxNumberText = 100    // characters of a number
	maxNameBytes  = 100
	maxStages     = 10_000 // instances of for_each included
	maxReplicates = 1000
	maxTasks      = 500_000 // stages times replicates
	maxErrors     = 200
	maxRange      = 4096 // numbers from one call of range

	// maxWork bounds the evaluation of a whole file, and maxResult what one
	// function call may build, in the units of weigh.
	maxWork   = 3_000_000
	maxResult = 100_000
)
