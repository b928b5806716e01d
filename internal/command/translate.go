package command

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/jobs"
)

// A program is one of GDAL's, whose flags people paste. They have one dash, and their values stand apart.
type program struct {
	name  string
	flags map[string]foreignFlag
}

// A foreignFlag says what becomes of a program's flag. With no option, rewrite or refusal it asks for nothing new.
type foreignFlag struct {
	values  int    // how many words follow it
	option  string // demshep's option, which gets those words as a list
	fixed   string // the option's value, if no words follow; by default "true"
	northUp bool   // it asks for one of gdalwarp's grids, which always are north-up
	rewrite func(t *translation, values []string) error
	refusal string // why it does not apply, and what to do
}

// programsOf lists the programs whose flags each job takes. Where two share a flag, the first one counts.
var programsOf = map[string][]program{
	"resample": {gdalwarp, gdalTranslate},
	"contour":  {gdalContour},
	"derive":   {gdaldem, gdalwarp, gdalTranslate},
}

// A translation is a command line in demshep's own spelling.
type translation struct {
	words []string
	notes []string // for the user, where a flag does not quite do what it does in GDAL

	job      jobs.Job
	operands []int // their indexes in words
	foreign  bool  // a flag of one of the programs was given
	northUp  bool  // one of gdalwarp's grids is asked for
	scaling  scaling
	cut      cut
}

// translate rewrites the flags of GDAL's programs into demshep's. All other words pass as they are.
func translate(arguments []string) (*translation, error) {
	t := &translation{words: []string{}} // For nil, cobra would read the process's own arguments.
	at := slices.IndexFunc(arguments, func(word string) bool { return programsOf[word] != nil })
	if at < 0 || isAnotherJob(arguments[:at]) {
		t.words = append(t.words, arguments...)
		return t, nil
	}
	var err error
	t.job, err = jobs.Find(arguments[at])
	if err != nil {
		return nil, err
	}
	t.words = append(t.words, t.job.Name)
	rest, err := withOptionFiles(slices.Concat(arguments[:at], arguments[at+1:]))
	for err == nil && len(rest) > 0 {
		rest, err = t.take(rest[0], rest[1:])
	}
	if err != nil {
		return nil, err
	}
	return t, t.finish()
}

// finish translates what depends on the whole line.
func (t *translation) finish() error {
	if t.job.Name == "derive" {
		if err := t.finishGDALDEM(); err != nil {
			return err
		}
	}
	if err := t.finishGDALTranslate(); err != nil {
		return err
	}
	if t.northUp {
		t.setFirst("north-up", "true")
	}
	return nil
}

// isAnotherJob tells whether some words name a job, or ask for help. A later "resample" is then a file or a topic.
func isAnotherJob(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool {
		_, err := jobs.Find(word)
		return err == nil || word == "help" || word == "completion" || strings.HasPrefix(word, "__complete")
	})
}

// take translates one word with the values that belong to it, and returns the words that are left.
func (t *translation) take(word string, rest []string) ([]string, error) {
	for _, from := range programsOf[t.job.Name] {
		if flag, known := from.flags[strings.ToLower(word)]; known {
			return t.takeForeign(from.name+"'s "+word, flag.withValuesOf(word, rest), rest)
		}
	}
	count := 0
	switch {
	case word == "--":
		count = len(rest)
	case t.needsValue(word):
		count = min(1, len(rest))
	case !strings.HasPrefix(word, "-"):
		t.operands = append(t.operands, len(t.words))
	}
	t.words = slices.Concat(t.words, []string{word}, rest[:count])
	return rest[count:], nil
}

// needsValue tells one of the job's own flags, whose value is the next word.
func (t *translation) needsValue(word string) bool {
	return slices.ContainsFunc(t.job.Options, func(o core.Option) bool { return "--"+o.Name == word && o.Value != "" })
}

// withValuesOf returns the flag with its count of values, for the flags whose count varies.
func (f foreignFlag) withValuesOf(word string, rest []string) foreignFlag {
	if len(rest) == 0 {
		return f
	}
	squareCells := word == "-tr" && rest[0] == "square"
	joinedPair := word == "--config" && strings.Contains(rest[0], "=")
	if squareCells || joinedPair {
		f.values = 1
	}
	if word == "-fl" {
		f.values = countLevels(rest)
	}
	return f
}

// takeForeign translates a program's flag, which messages call title, and returns the words after its values.
func (t *translation) takeForeign(title string, flag foreignFlag, rest []string) ([]string, error) {
	if flag.refusal != "" {
		return nil, fmt.Errorf("%s does not apply: %s", title, flag.refusal)
	}
	if len(rest) < flag.values {
		return nil, fmt.Errorf("%s takes %d values; give them after it", title, flag.values)
	}
	values := slices.Clone(rest[:flag.values])
	t.foreign = true
	t.northUp = t.northUp || flag.northUp
	var err error
	switch {
	case flag.rewrite != nil:
		err = flag.rewrite(t, values)
	case flag.option != "" && flag.values > 0:
		t.set(flag.option, values...)
	case flag.option != "" && flag.fixed != "":
		t.set(flag.option, flag.fixed)
	case flag.option != "":
		t.set(flag.option, "true")
	}
	if err != nil {
		return nil, fmt.Errorf("%s %w", title, err)
	}
	return rest[flag.values:], nil
}

// set adds one of demshep's options.
func (t *translation) set(option string, values ...string) {
	t.words = append(t.words, "--"+option+"="+strings.Join(values, ","))
}

// setFirst adds an option right after the job's name, where no "--" has yet ended the flags.
func (t *translation) setFirst(option, value string) {
	t.words = slices.Insert(t.words, 1, "--"+option+"="+value)
}

// has tells whether one of demshep's options has been given, in either spelling.
func (t *translation) has(option string) bool {
	return slices.ContainsFunc(t.words, func(word string) bool {
		return word == "--"+option || strings.HasPrefix(word, "--"+option+"=")
	})
}

func (t *translation) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

// setConfiguration takes --config KEY VALUE and --config KEY=VALUE. GDAL reads the environment too.
func setConfiguration(_ *translation, values []string) error {
	key, value, _ := strings.Cut(strings.Join(values, "="), "=")
	return os.Setenv(strings.ToUpper(key), value)
}
