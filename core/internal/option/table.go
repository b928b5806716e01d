package option

import (
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
)

// An Option describes one setting, for the help of every interface.
type Option struct {
	Name    string   `json:"name"`    // as the command spells it, without dashes in front
	Group   string   `json:"group"`   // "surface", "source", "grid", "terrain", "output" or "run"
	Value   string   `json:"value"`   // what it takes, such as "X[,Y]"; empty for a switch
	Choices []string `json:"choices"` // the words that it takes, if it takes words
	Default string   `json:"default"` // empty where it depends on the data or on other options
	Help    string   `json:"help"`
}

// An Entry is an option, and how its value changes settings of type S.
type Entry[S any] struct {
	Option
	Set func(settings *S, v *Value)
}

// A Table is the options of one kind of job.
type Table[S any] []Entry[S]

// Key returns an option's name as the command spells it. A name may be in any case, with "_" for "-".
func Key(name string) string { return strings.ReplaceAll(strings.ToLower(name), "_", "-") }

// List describes the options.
func (t Table[S]) List() []Option {
	list := make([]Option, len(t))
	for i, entry := range t {
		list[i] = entry.Option
		list[i].Choices = slices.Clone(entry.Choices)
	}
	return list
}

// Set parses one option. After an error the settings are as they were.
func (t Table[S]) Set(settings *S, name, value string) error {
	var names []string
	for _, entry := range t {
		if entry.Name == Key(name) {
			changed, v := *settings, Value{option: entry.Option, Raw: value}
			entry.Set(&changed, &v)
			if v.err == nil {
				*settings = changed
			}
			return v.err
		}
		names = append(names, "--"+entry.Name)
	}
	return job.Errorf(job.CodeUsage, "there is no option %q; the options are %s", name, strings.Join(names, ", "))
}

// Borrow returns the named entries of [All], for a job whose own settings hold such settings.
func Borrow[S any](inner func(*S) *Sealed, names ...string) (borrowed Table[S]) {
	for _, entry := range All {
		if slices.Contains(names, entry.Name) {
			borrowed = append(borrowed, Entry[S]{entry.Option, func(s *S, v *Value) { entry.Set(Open(inner(s)), v) }})
		}
	}
	return borrowed
}
