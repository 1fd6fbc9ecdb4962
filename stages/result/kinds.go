package result

// Indices is the result of an indices stage. A method fills only its own fields.
type Indices struct {
	Source
	// Method is the name of one of [Methods].
	Method string
	// Law is the form of the inputs' joint distribution: "independent", "copula", "constrained",
	// or "exact" for a set of points.
	Law string
	// WhatIf says how the law departs from the declared one: "t = normal(6, 0.05)",
	// or "given points". It is "" where it does not.
	WhatIf string `key:"what_if"`
	// Side is "bottom", "top" or "band" for indices over a filter, and otherwise "".
	Side string
	// TailOf names the filtered output, which may be another than this one. It is
	// "" in results that were stored before the field existed.
	TailOf string `key:"tail_of"`
	// Fraction is the share of the points that the filter was asked to keep.
	Fraction Number
	Event
	// InsideTail is the share of the distribution that the fit puts inside the filter.
	InsideTail Number `key:"inside_tail"`
	// TailQ2 is the fit's Q² inside the filter, and TailPoints the number of
	// points that the indices were taken on.
	TailQ2     Number `key:"tail_q2"`
	TailPoints Number `key:"tail_points"`
	// The moments of the output.
	Mean, Variance, Skewness, Kurtosis Number
	// Estimator and Runs are set for indices taken straight from model runs.
	Estimator string
	Runs      Number

	// Shares are the Sobol', skewness or kurtosis indices. For dependent inputs,
	// Sobol' indices are the sum of Structural and Correlative. Contributions are
	// a moment's indices times the central moment, and stay defined where it is 0.
	Shares
	Structural, Correlative, Contributions Shares

	Shapley Numbers

	// For a series, First and Total are over all its Steps, weighted by their variance.
	Series Axis
	Steps  IndicesAtSteps

	// Morris screening: the mean, mean size and deviation of the elementary effects.
	Mu           Numbers
	MuStar       Numbers `key:"mu_star"`
	Sigma        Numbers
	Trajectories Number

	// Monte Carlo filtering compares Inside points with Outside others. Test is
	// "chi_square" for an input with labels, and otherwise "ks".
	Inside, Outside Number
	Statistic       Numbers
	PValue          Numbers `key:"p_value"`
	Test            map[string]string

	// HSIC holds the normalised indices, R²-HSIC, of the output under the whole law. Raw has
	// them before normalising, and PValue tests them. In a tail, Target is of being in it, and
	// Conditional of the output inside it. Points counts the rows of the whole law that were used.
	HSIC, Raw, Target, Conditional Numbers
	TargetRaw                      Numbers `key:"target_raw"`
	TargetPValue                   Numbers `key:"target_p_value"`
	ConditionalRaw                 Numbers `key:"conditional_raw"`
	ConditionalPValue              Numbers `key:"conditional_p_value"`
	Points                         Number

	// PAWN is the median, and PAWNMax the largest, distance over at most Slices slices of an input.
	// Delta is Borgonovo's measure, and DeltaRaw that before its bias is reduced. An idle
	// input passes its NoiseFloor one time in 20, and PValue tests for one.
	PAWN, Delta Numbers
	PAWNMax     Numbers `key:"pawn_max"`
	DeltaRaw    Numbers `key:"delta_raw"`
	NoiseFloor  Numbers `key:"noise_floor"`
	Slices      Number

	// SRC holds the standardised coefficients of a linear regression, which explains R2. PRCC holds
	// the partial correlations of one on ranks, which explains RankR2. PValue tests them.
	SRC, PRCC Numbers
	AbsPRCC   Numbers `key:"abs_prcc"`
	R2        Number
	RankR2    Number `key:"rank_r2"`

	// Activity scores, in a subspace of the given dimension.
	Scores, Eigenvalues Numbers
	Dimension           Number
}

// Shares divide a moment of the output among the inputs. Second has the pairs
// and Higher the larger sets; a long list leaves out those that are exactly 0.
type Shares struct {
	First, Total, Second, Higher Numbers
	Groups                       struct{ First, Total Numbers }
}

// Fit is the result of a fit stage. A solver gives only the numbers that apply to it.
type Fit struct {
	Source
	// Transform names the scale on which the output was fitted, or is "none" or "".
	Solver, Transform string
	// Q2 is the share of the variance predicted at runs left out, and R2 at the fit's own.
	Runs, Q2, R2 Number
	// A polynomial has Terms, which a sparse solver chooses among Candidates.
	Degree, Terms, Candidates Number
	// A series is fitted as so many principal Components.
	Components Number
	// A ridge has Dimension directions. Its lift is a polynomial in the inputs
	// that leaves out the share LiftLoss of the variance.
	Dimension  Number
	LiftDegree Number `key:"lift_degree"`
	LiftTerms  Number `key:"lift_terms"`
	LiftLoss   Number `key:"lift_loss"`
	// Blend has the weight of each family of functions at the "bottom", "middle" and "top" of the output.
	Blend map[string]Numbers
	// Validate scores the fit on the held-out runs that the stage names.
	Validate struct{ Runs, Q2, RMSE, Worst Number }
	Trials   []Trial
}

// A Trial is one candidate of an automatic choice, with its cross-validated score.
type Trial struct{ Dimension, Degree, Terms, Score Number }

// Subspace is the result of a subspace stage.
type Subspace struct {
	Source
	Method                string
	Dimension, Degree, R2 Number
	// Directions are orthonormal, with a weight for each input scaled to unit variance.
	Directions []Numbers
	// Activity, by input, and Eigenvalues are shares of the mean squared gradient.
	Activity, Eigenvalues Numbers
	Trials                []Trial
}

// Filter is the result of a filter stage, which kept Kept points out of Of: those
// whose output is within the bounds that are present. One that simulates the tail of
// a fit or a formula has the tail's Probability in place of Of.
type Filter struct {
	Source
	Kept, Of, Probability, Above, Below Number
}

// Table is the result of a table stage.
type Table struct {
	Source
	Rows, Dropped Number
	// Law is as in [Indices], and LawOrigin says whether it was declared or estimated.
	Law       string
	LawOrigin string `key:"law_origin"`
}

// Details is what an artifact holds beyond its result and its points.
type Details struct {
	Source
	Law Law
	// Coefficients are a polynomial fit's, by output. The term "a^2*b" is the product
	// of the orthonormal polynomials of degree 2 in a and of degree 1 in b.
	Coefficients map[string]Numbers
	// CoefficientsR2 is set for a fit that is no polynomial. Its Coefficients are then
	// those of a copy, which holds this share of its variance.
	CoefficientsR2 Numbers `key:"coefficients_r2"`
	// Basis is that of the Coefficients.
	Basis Basis
}

// A Basis has the polynomials that are orthonormal under each input's own distribution.
type Basis struct {
	// Recurrence is the formula that the numbers of the Inputs go in.
	Kind, Recurrence string
	Inputs           []Polynomials
}

// Polynomials are those of one input, up to the highest degree in use.
type Polynomials struct {
	Input string `key:"."`
	// Family is a classical name such as "Legendre", or "numerical".
	Family, Distribution string
	// Labels, where set, are the texts that the values 0, 1, ... stand for.
	Labels       []string
	Shift, Scale Number
	A, B         []Number
}

// A Law is the joint distribution of the inputs.
type Law struct {
	// Form is as Law in [Indices].
	Form string
	// Constraint is the condition that the law is cut to, if any. The marginals' means and deviations allow for it.
	Constraint string
	// Tail is set for a law that a filter on Output has cut.
	Tail struct {
		Output       string
		Above, Below Number
	}
	Marginals []Marginal
	// Copula holds the rows of a Gaussian copula's correlation matrix.
	Copula []Numbers
}

// A Marginal is the distribution of one input. One with labels has no mean or deviation.
type Marginal struct {
	Input        string `key:"."` // the marginal's own key
	Distribution string
	Mean, SD     Number
}
