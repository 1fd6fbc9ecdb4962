package store

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const recomputes = "drops it, and the next run that needs it recomputes it"

// A catalogue says, for each row of a table by name, whether it is sound.
type catalogue map[string]bool

// fault words what is wrong with the row of a name, or gives "".
func (c catalogue) fault(name string) string {
	switch sound, held := c[name]; {
	case !held:
		return "is missing"
	case !sound:
		return "does not match its hash"
	}
	return ""
}

// damagedAndUnnamed returns the damaged rows that are not in named.
func (c catalogue) damagedAndUnnamed(named map[string]bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c)), func(name string) bool { return c[name] || named[name] })
}

func (in *inspection) report(kind, remedy, format string, args ...any) {
	in.Faults = append(in.Faults, Fault{kind, fmt.Sprintf(format, args...), remedy})
}

// stageOf names the stage that last had a key or an artifact.
func (in *inspection) stageOf(hash string) string {
	return cmp.Or(in.users[hash], "a stage of no recorded run")
}

func (in *inspection) checkContents() error {
	chunks, err := in.readChunks()
	if err != nil {
		return err
	}
	named := map[string]bool{}
	artifacts, err := in.checkArtifacts(chunks, named)
	if err != nil {
		return err
	}
	if err := in.checkFiles(named); err != nil {
		return err
	}
	for _, hash := range chunks.damagedAndUnnamed(named) {
		in.report("chunk", "drops it", "chunk %s, which nothing names, does not match its hash", short(hash))
	}
	if err := in.checkCache(artifacts); err != nil {
		return err
	}
	return in.checkModelRuns()
}

func (in *inspection) readChunks() (catalogue, error) {
	chunks := catalogue{}
	var hash string
	var data sql.RawBytes
	return chunks, eachRow(in.tx, `SELECT hash, data FROM chunks`, []any{&hash, &data}, func() error {
		if chunks[hash] = digest(data) == hash; !chunks[hash] {
			in.drops.add(deleteChunk, hash)
		}
		return nil
	})
}

func (in *inspection) checkArtifacts(chunks catalogue, named map[string]bool) (catalogue, error) {
	artifacts := catalogue{}
	var hash, text string
	return artifacts, eachRow(in.tx, `SELECT hash, manifest FROM artifacts`, []any{&hash, &text}, func() error {
		fault := "its manifest does not match its hash"
		if m, ok := parseManifest(text); ok && digest([]byte(text)) == hash {
			fault = partFault(m, chunks, named)
		}
		if artifacts[hash] = fault == ""; fault == "" {
			in.Artifacts++
			return nil
		}
		in.report("artifact", recomputes, "the artifact of %s is damaged: %s", in.stageOf(hash), fault)
		in.drops.add(deleteArtifact, hash)
		return nil
	})
}

// partFault names the first damaged part of an artifact, and adds its chunks to named.
func partFault(m manifest, chunks catalogue, named map[string]bool) (first string) {
	for p, part := range m {
		for _, hash := range part.chunks {
			named[hash] = true
			if fault := chunks.fault(hash); fault != "" && first == "" {
				first = fmt.Sprintf("its %s %s", partName(p), fault)
			}
		}
	}
	return first
}

func partName(part int) string {
	if part < 2 {
		return [...]string{"summary", "structure"}[part]
	}
	return fmt.Sprint("column ", part-1)
}

func (in *inspection) checkFiles(named map[string]bool) error {
	names := map[string]string{}
	for _, run := range in.log.runs {
		for _, file := range run.Start.Files {
			names[file.Hash] = fmt.Sprintf("%s of run %d", file.Path, run.Number)
		}
	}
	var hash, text string
	return eachRow(in.tx, `SELECT hash, manifest FROM files`, []any{&hash, &text}, func() error {
		m, _ := parseManifest(text)
		for _, chunk := range m.hashes() {
			named[chunk] = true
		}
		_, err := in.store.readStudyFile(in.tx, hash)
		if _, damaged := errors.AsType[*DamageError](err); !damaged {
			return err
		}
		in.report("file", "drops it, and the next run that reads the same file stores it again",
			"the stored copy of the file %s is damaged", cmp.Or(names[hash], short(hash)))
		in.drops.add(deleteFile, hash)
		return nil
	})
}

func (in *inspection) checkCache(artifacts catalogue) error {
	var key, artifact, checksum, lines string
	return eachRow(in.tx, `SELECT key, artifact, checksum, lines FROM stage_cache`, []any{&key, &artifact, &checksum, &lines}, func() error {
		sound, held := artifacts[artifact]
		switch {
		case checksum != rowChecksum(key, artifact) || keyOfText(lines) != key:
			in.report("cache", recomputes, "the cache row of %s does not match its checksum", in.stageOf(key))
		case !held:
			in.report("artifact", recomputes, "the artifact of %s is missing", in.stageOf(key))
		case sound:
			return nil
		}
		in.drops.addKey(key)
		return nil
	})
}

func (in *inspection) checkModelRuns() error {
	runs := catalogue{}
	var run ModelRun
	var good int
	var checksum string
	err := eachRow(in.tx, `SELECT key, program, good, nanoseconds, checksum, record FROM model_runs`,
		[]any{&run.Key, &run.Program, &good, &run.Duration, &checksum, &run.Record}, func() error {
			run.Good = good != 0
			if runs[run.Key] = run.checksum() == checksum; runs[run.Key] {
				in.ModelRuns++
			} else {
				in.drops.add(deleteModelRun, run.Key)
			}
			return nil
		})
	if err != nil {
		return err
	}
	named := map[string]bool{}
	err = in.checkStageRuns(runs, named)
	for _, key := range runs.damagedAndUnnamed(named) {
		in.report("model_run", recomputes, "model run %s, of no finished stage, does not match its hash", short(key))
	}
	return err
}

func (in *inspection) checkStageRuns(runs catalogue, named map[string]bool) error {
	var key, checksum, list string
	var stage StageRuns
	var cached bool
	return eachRow(in.tx, `SELECT key, dropped, lost, checksum, runs, key IN (SELECT key FROM stage_cache) FROM stage_runs`,
		[]any{&key, &stage.Dropped, &stage.Lost, &checksum, &list, &cached}, func() error {
			before := len(in.Faults)
			switch {
			case checksum != stageRunsChecksum(key, stage, list):
				in.report("cache", recomputes, "the list of model runs of %s does not match its checksum", in.stageOf(key))
			case !cached:
				in.report("cache", recomputes, "the cache row of %s is missing", in.stageOf(key))
			default:
				stage.Keys = strings.Fields(list)
				in.checkRunsOf(key, stage, runs, named)
			}
			if len(in.Faults) > before {
				in.drops.addKey(key)
			}
			return nil
		})
}

func (in *inspection) checkRunsOf(key string, stage StageRuns, runs catalogue, named map[string]bool) {
	const remedy = "drops the stage's result, and the next run repeats only what is lost"
	var missing []int
	for row, run := range stage.Keys {
		if sound, held := runs[run]; !held {
			missing = append(missing, row+1)
		} else if !sound {
			named[run] = true
			in.report("model_run", remedy, "the model run at row %d of %s does not match its hash", row+1, in.stageOf(key))
		}
	}
	// A run that the cluster lost may have left no record.
	if len(missing) > stage.Lost {
		in.report("model_run", remedy, "%s lacks %d of its model runs, the first at row %d", in.stageOf(key), len(missing), missing[0])
	}
}
