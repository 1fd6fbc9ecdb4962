package stage

import "context"

// An Answer is what a store holds of a program at one row. It has Outputs or a
// Failure, or neither if the program would have to run.
type Answer struct {
	Key     string
	Row     int // counted from 1
	Outputs []NamedValue
	Failure string
}

// Answers returns an Answer for each distinct point of a stage, which must run a
// program, in the order of the rows. It runs and writes nothing.
func (s *Stage) Answers(ctx context.Context, env Env) ([]Answer, error) {
	call := s.shape.Call
	outcome, _, err := env.Programs.pool.Foresee(ctx, call.Request(env))
	if err != nil {
		return nil, err
	}
	var answers []Answer
	seen := map[string]bool{}
	for row, point := range outcome.Rows {
		if seen[point.Key] {
			continue
		}
		seen[point.Key] = true
		answer := Answer{Key: point.Key, Row: row + 1}
		if point.Failure != nil {
			answer.Failure = point.Failure.Cause
		} else if point.Values != nil {
			answer.Outputs = namedValues(call.Program.Outputs(), point.Values)
		}
		answers = append(answers, answer)
	}
	return answers, nil
}
