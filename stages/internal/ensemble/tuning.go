package ensemble

// These were set on the survey's functions, all but the set fresh: see docs/reference/accuracy.md.
const (
	// settledRisk is an error, as a share of a region's spread, too small for another family to matter.
	settledRisk = 0.02
	// jumpRisk is the least such error that is worth a search for a jump.
	jumpRisk = 0.1
	// errorPower is the power mean of the held-out errors that judges a candidate. Below 2, a
	// few runs on the wrong side of a jump decide less.
	errorPower = 1.5
	// probeWeight is how much the differences between a candidate's members count beside that.
	probeWeight = 0.5
	// A candidate's share of the blend falls with the power sharePower of its risk, and its
	// say in the intervals with sayPower. One with under leastWeight of the best's gets none.
	sharePower  = 6.0
	sayPower    = 3.0
	leastWeight = 0.2

	// A network takes trialSteps before the best scales and designs are chosen, fullSteps
	// in all without its fold, and lastSteps more on all the runs.
	trialSteps = 40
	fullSteps  = 120
	lastSteps  = 50
	// networksPerFold are shared among the chosen candidates.
	networksPerFold = 3
	// crowding is the power of the outputs' density that weights a run's error.
	crowding = 0.5
)
