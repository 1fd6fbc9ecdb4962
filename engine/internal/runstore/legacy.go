package runstore

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Program is the stages of a study that run one version of one program.
type Program struct {
	Digest string
	Stages []*stages.Stage
}

// Programs returns those of a study, in its order.
func Programs(study *hclspec.Study) (programs []Program) {
	for _, stage := range study.Stages {
		digest := stage.ProgramDigest()
		if i := slices.IndexFunc(programs, func(p Program) bool { return p.Digest == digest }); i >= 0 {
			programs[i].Stages = append(programs[i].Stages, stage)
		} else if digest != "" {
			programs = append(programs, Program{digest, []*stages.Stage{stage}})
		}
	}
	return programs
}

// NewlyTracked names the files of a stage's program that the first release left out of its keys.
func NewlyTracked(stage *stages.Stage) (names []string) {
	_, gained := stage.FirstReleased()
	for _, line := range gained {
		names = append(names, fileOf(line))
	}
	return names
}

func fileOf(line stages.KeyLine) string { return strings.TrimPrefix(line.Label, "file.") }

// A legacy is the runs that the first release stored for a program, under a digest that covers fewer files.
type legacy struct {
	store.Sharing
	runs   []stages.StoredRun
	system []store.Line // for the heir
	heir   store.Line   // for the old digest
}

// findLegacy returns nil if there is none that the program may take over, or if it has done so.
func findLegacy(db *store.Store, p Program) (*legacy, error) {
	from, gained := p.Stages[0].FirstReleased()
	if from == "" {
		return nil, nil
	}
	system, err := db.SystemFiles(from)
	if err != nil || slices.ContainsFunc(system, func(row store.Line) bool { return bars(row, p.Digest, gained) }) {
		return nil, err
	}
	keys, err := db.ModelRunKeys(from)
	l := &legacy{heir: store.Line{Label: heirLabel, Value: fmt.Sprint(p.Digest, " ", len(keys))}}
	if err != nil || slices.Contains(system, l.heir) {
		return nil, err
	}
	h := stages.NewHandover(p.Stages)
	if err := h.Offer(Plain(db), from, keys, nil); err != nil || h.Gain() == 0 {
		return nil, err
	}
	l.runs, l.system = h.Runs(false), append(slices.DeleteFunc(system, isMark), unchecked)
	l.Sharing = store.Sharing{Model: h.Model(), From: from, To: p.Digest, Runs: len(l.runs)}
	for _, line := range gained {
		l.Changes = append(l.Changes, fileOf(line)+" is newly tracked")
	}
	return l, nil
}

// bars reports whether a row of the old digest's system files shows that its runs are not those of heir.
func bars(row store.Line, heir string, gained []stages.KeyLine) bool {
	if isMark(row) {
		return row == settled || row.Label == heirLabel && !strings.HasPrefix(row.Value, heir)
	}
	namesakes := slices.DeleteFunc(slices.Clone(gained), func(line stages.KeyLine) bool { return path.Base(fileOf(line)) != path.Base(row.Label) })
	return len(namesakes) > 0 && !slices.ContainsFunc(namesakes, func(line stages.KeyLine) bool { return strings.HasPrefix(line.Value, row.Value) })
}

func findLegacies(db *store.Store, study *hclspec.Study) (all []*legacy, err error) {
	for _, p := range Programs(study) {
		l, err := findLegacy(db, p)
		if err != nil {
			return nil, err
		} else if l != nil {
			all = append(all, l)
		}
	}
	return all, nil
}

// Adopt stores, under today's keys, the runs that the first release made of the study's programs.
// From then on they serve only the files as they are now.
func Adopt(db *store.Store, study *hclspec.Study) (sharings []store.Sharing, err error) {
	legacies, err := findLegacies(db, study)
	if legacies == nil {
		return nil, err
	}
	for _, l := range legacies {
		sharings = append(sharings, l.Sharing)
	}
	_, err = db.Merge(func(m *store.Merger) error {
		for _, l := range legacies {
			if err := put(m, l.To, l.runs, l.system); err != nil {
				return err
			}
			if err := m.SystemFile(l.From, l.heir); err != nil {
				return err
			}
		}
		return nil
	})
	return sharings, err
}

// New is [Plain] as it would be after [Adopt], which whoever stores runs must call first.
func New(db *store.Store, study *hclspec.Study) stages.RunStore {
	return withLegacies{adapter{db}, sync.OnceValues(func() (inherited, error) {
		legacies, err := findLegacies(db, study)
		found := inherited{map[string]stages.StoredRun{}, map[string]string{}}
		for _, l := range legacies {
			found.from[l.To] = l.From
			for _, run := range l.runs {
				run.Version = l.From
				found.runs[run.Key] = run
			}
		}
		return found, AsFault(err)
	})}
}

type inherited struct {
	runs map[string]stages.StoredRun // by today's key
	from map[string]string           // the old digests, by today's
}

type withLegacies struct {
	adapter
	inherited func() (inherited, error)
}

func (s withLegacies) Get(key string) (stages.StoredRun, error) {
	run, err := s.adapter.Get(key)
	if err != nil || run.Version != "" {
		return run, err
	}
	old, err := s.inherited()
	if legacy, found := old.runs[key]; found {
		run = legacy
	}
	return run, err
}

func (s withLegacies) MeanDuration(program string) (time.Duration, bool, error) {
	old, err := s.inherited()
	if err != nil {
		return 0, false, err
	} else if from, found := old.from[program]; found {
		program = from
	}
	return s.adapter.MeanDuration(program)
}

func (s withLegacies) SystemFiles(program string) (map[string][]string, error) {
	old, err := s.inherited()
	if err != nil {
		return nil, err
	}
	from, found := old.from[program]
	if !found {
		return s.adapter.SystemFiles(program)
	}
	files, err := s.adapter.SystemFiles(from)
	files[unchecked.Label] = []string{unchecked.Value}
	return files, err
}
