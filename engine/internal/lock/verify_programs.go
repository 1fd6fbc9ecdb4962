package lock

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/stages"
)

// replay recomputes a stage that runs a program, from stored runs and as many new
// ones as were asked for. It runs none where the study changed, since that verdict is already known.
func (v *verifier) replay(ctx context.Context, n *node, env stages.Env) (*stages.Artifact, StageVerdict, error) {
	stored, err := n.stage.Answers(ctx, stages.Env{Upstream: env.Upstream, Programs: v.stored})
	if err != nil {
		return nil, StageVerdict{}, err
	}
	known := slices.DeleteFunc(slices.Clone(stored), unanswered)
	missing := slices.DeleteFunc(slices.Clone(stored), func(a stages.Answer) bool { return !unanswered(a) || v.trial.ran(a.Key) })
	budget := v.opts.Rerun
	if n.changed {
		budget = 0
	}
	if len(missing) > budget {
		return nil, StageVerdict{Verdict: Unverified, Detail: v.describeLack(n, len(missing), len(stored))}, v.addCost(ctx, n, missing)
	}
	repeated := spreadAnswers(known, budget-len(missing))
	v.trial.reopen(slices.Concat(missing, repeated))
	artifact, verdict, err := computeInMemory(ctx, n, env)
	if err != nil {
		return nil, verdict, err
	}
	v.countPoints(stored)
	again, err := n.stage.Answers(ctx, env)
	if differing := v.compareAnswers(repeated, again); differing.Verdict != "" {
		verdict = differing
	}
	return artifact, verdict, err
}

func unanswered(a stages.Answer) bool { return a.Outputs == nil && a.Failure == "" }

// spreadAnswers picks at most n, evenly from first to last.
func spreadAnswers(all []stages.Answer, n int) []stages.Answer {
	picked := make([]stages.Answer, min(n, len(all)))
	for i := range picked {
		picked[i] = all[i*(len(all)-1)/max(len(picked)-1, 1)]
	}
	return picked
}

func (v *verifier) countPoints(answers []stages.Answer) {
	for _, a := range answers {
		switch {
		case v.counted[a.Key]:
		case v.trial.ran(a.Key):
			v.Rerun++
		case !unanswered(a):
			v.StoodIn++
		}
		v.counted[a.Key] = true
	}
}

// compareAnswers gives no verdict if the repeated runs agree with the stored ones.
func (v *verifier) compareAnswers(repeated, again []stages.Answer) (verdict StageVerdict) {
	now := map[string]stages.Answer{}
	for _, a := range again {
		now[a.Key] = a
	}
	differing := 0
	for _, was := range repeated {
		if d := answerDeviation(was, now[was.Key]); d != nil && v.trial.ran(was.Key) && !v.tolerates(d) {
			differing++
			verdict.Largest = largerDeviation(verdict.Largest, d)
		}
	}
	if differing > 0 {
		verdict.Verdict = NotDeterministic
		verdict.Detail = fmt.Sprintf("%d of %d reruns differ from the stored runs", differing, len(repeated))
	}
	return verdict
}

func (v *verifier) describeLack(n *node, missing, all int) string {
	text := fmt.Sprintf("the store lacks %d of its %d runs", missing, all)
	if n.refitted && !n.changed {
		return text + ". A newer release fits otherwise upstream, which moves the points"
	}
	for _, up := range n.upstream {
		if was := v.lock.stages[up.lockPlace]; was != nil && was.artifact != up.hash && !n.changed {
			return text + ". " + up.address + " came out with other bits, and a stored run serves only its exact point"
		}
	}
	return text
}

// addCost counts the missing runs of n, or all its points if they are not known.
func (v *verifier) addCost(ctx context.Context, n *node, missing []stages.Answer) error {
	if !n.stage.RunsProgram() || n.changed {
		return nil
	}
	bound, err := n.stage.Estimate(ctx, stages.Env{Programs: v.stored})
	runs := bound.Runs.New
	if missing != nil {
		runs = 0
	} else if bound.Uncounted && !slices.Contains(v.Uncounted, n.address) {
		v.Uncounted = append(v.Uncounted, n.address)
	}
	for _, a := range missing {
		if !v.counted[a.Key] {
			v.counted[a.Key] = true
			runs++
		}
	}
	v.Needed += runs
	v.Seconds += float64(runs) * bound.Each.Seconds()
	return err
}

// trialRuns is a [stages.RunStore] that reads a store and keeps all writes in memory.
type trialRuns struct {
	stages.RunStore
	mu sync.Mutex
	// open holds the points that may be run, whose stored runs are hidden.
	open map[string]bool
	runs map[string]stages.StoredRun
}

func (t *trialRuns) reopen(answers []stages.Answer) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, a := range answers {
		t.open[a.Key] = true
	}
}

func (t *trialRuns) ran(key string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.open[key] && t.runs[key].Record != nil
}

func (t *trialRuns) Get(key string) (stages.StoredRun, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if run, ok := t.runs[key]; ok || t.open[key] {
		run.Key = key
		return run, nil
	}
	return t.RunStore.Get(key)
}

func (t *trialRuns) Put(_ string, runs []stages.StoredRun, _ map[string]string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, run := range runs {
		run.Version = t.runs[run.Key].Version + "+"
		t.runs[run.Key] = run
	}
	return nil
}

// Claim refuses to let a program run at a point that was counted on as stored.
func (t *trialRuns) Claim(keys, versions []string) ([]bool, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i, key := range keys {
		if !t.open[key] && versions[i] == "" {
			return nil, runstore.AsFault(errors.New("A model run left the store while it was being verified. Verify again."))
		}
	}
	return slices.Repeat([]bool{true}, len(keys)), nil
}

func (t *trialRuns) Release([]string) error { return nil }
