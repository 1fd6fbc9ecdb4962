package crate

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/internal/cmdexe"
	"github.com/tailwise-uq/tailwise/store"
)

// GuideName is the file that tells a recipient what to type.
const GuideName = Folder + "README.md"

const outsideFolder = Folder + "outside/"

// Place lays out a study and the files that it read, so that relative paths
// still hold. The study lies as deep as the paths that start with ".." need.
func Place(study string, files []string) (studyPlace string, places map[string]string) {
	depth := 0
	for _, file := range files {
		depth = max(depth, (len(file)-len(withoutParents(file)))/len("../"))
	}
	name := "study"
	for slices.ContainsFunc(files, func(file string) bool { return slices.Contains(strings.Split(file, "/"), name) }) {
		name += "_"
	}
	home := strings.Repeat(name+"/", depth)
	places = map[string]string{}
	for i, file := range files {
		if places[file] = path.Join(home, file); IsAbsolute(file) {
			places[file] = fmt.Sprintf("%s%d-%s", outsideFolder, i+1, path.Base(file))
		}
	}
	return home + path.Base(study), places
}

var absolutePath = regexp.MustCompile(`^(?:[A-Za-z]:)?/`)

// IsAbsolute reports whether a recorded path is absolute on the system that recorded it.
func IsAbsolute(file string) bool { return absolutePath.MatchString(file) }

func withoutParents(file string) string {
	for strings.HasPrefix(file, "../") {
		file = file[len("../"):]
	}
	return file
}

// Command words the shell command that repeats a run on the study file at place.
func Command(start store.Start, place string) string {
	if strings.HasPrefix(place, "-") {
		place = "./" + place
	}
	words := []string{"tailwise", "run", place, "--seed", strconv.FormatInt(start.Seed, 10)}
	words = append(words, "--replicates", strconv.Itoa(max(start.Replicates, 1)))
	for _, name := range slices.Sorted(maps.Keys(start.Variables)) {
		value := start.Variables[name]
		if text, err := strconv.Unquote(value); err == nil { // --var takes a text without quotes.
			value = strings.NewReplacer("$${", "${", "%%{", "%{").Replace(text)
		}
		words = append(words, "--var", name+"="+value)
	}
	for _, target := range start.Targets {
		words = append(words, "--target", target)
	}
	if runtime.GOOS == "windows" {
		return cmdexe.Line(words...)
	}
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w./=+-]+$`)

// Guide gives the text of the file GuideName.
func (a About) Guide() string {
	shared := ""
	for _, sharing := range a.Start.Shared {
		shared += "\n    " + strings.ReplaceAll(sharing.String(), "\n", " ") + "\n"
	}
	if shared != "" {
		shared = "\nSome model runs were made by other versions of the programs in this crate. `tailwise verify --rerun N` checks them.\n" + shared
	}
	return fmt.Sprintf(`# Run %d of a tailwise study

results.csv and results.json hold the results, and tables/ the points. To work on the study, type in the folder above:

    tailwise import
    %s

Read the study before you run it: it may name programs. `+"`tailwise verify`"+` tests whether the results follow from it.
%s`, a.Run, strings.ReplaceAll(a.Command, "\n", "\n    "), shared)
}
