package option

import (
	"slices"
	"strings"

	"github.com/demshep/demshep/core/internal/job"
)

// An Option describes one setting. Every interface builds its flags, keywords or widgets from this.
type Option struct {
	Name    string   `json:"name"`    // as the command spells it, without dashes in front
	Group   string   `json:"group"`   // the topic under which it is listed, such as "grid" or "surface"
	Value   string   `json:"value"`   // what it takes, such as "X[,Y]"; empty for a switch
	Choices []string `json:"choices"` // the words that it takes, if it takes words
	Default string   `json:"default"` // empty where it depends on the data or on other options
	Help    string   `json:"help"`
	Label   string   `json:"label"`   // a few plain words for a dialog
	Kind    Kind     `json:"kind"`    // the type of its value
	Repeats bool     `json:"repeats"` // each use adds to the earlier ones
	// FilesOnly tells that the option has no meaning where arrays stand in for files.
	FilesOnly bool `json:"files_only"`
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

// In returns the table with all its options put into a group.
func (t Table[S]) In(group string) Table[S] {
	grouped := slices.Clone(t)
	for i := range grouped {
		grouped[i].Group = group
	}
	return grouped
}

// Only returns the options that are named, singly or by their group, in the order of the names.
func (t Table[S]) Only(names ...string) Table[S] {
	var chosen Table[S]
	for _, name := range names {
		for _, entry := range t {
			if entry.isNamed(name) {
				chosen = append(chosen, entry)
			}
		}
	}
	return chosen
}

// Without returns all options but those that are named, singly or by their group.
func (t Table[S]) Without(names ...string) Table[S] {
	return slices.DeleteFunc(slices.Clone(t), func(entry Entry[S]) bool {
		return slices.ContainsFunc(names, entry.isNamed)
	})
}

func (e Entry[S]) isNamed(name string) bool { return e.Name == name || e.Group == name }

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
	var flags []string
	for _, entry := range t {
		if entry.Name == Key(name) {
			return entry.apply(settings, value)
		}
		flags = append(flags, "--"+entry.Name)
	}
	return job.Errorf(job.CodeUsage, "there is no option %q; the options are %s", name, strings.Join(flags, ", "))
}

// apply works on a copy of the settings, and keeps it only if the text was right.
func (e Entry[S]) apply(settings *S, text string) error {
	changed := *settings
	value := Value{option: e.Option, Raw: text}
	e.Set(&changed, &value)
	if value.err != nil {
		return value.err
	}
	*settings = changed
	return nil
}

// Embed turns options of [All] into options of a job whose own settings hold [Settings]. inner finds them there.
func Embed[S any](shared Table[Settings], inner func(*S) *Sealed) Table[S] {
	embedded := make(Table[S], len(shared))
	for i, entry := range shared {
		embedded[i] = Entry[S]{
			Option: entry.Option,
			Set:    func(settings *S, v *Value) { entry.Set(Open(inner(settings)), v) },
		}
	}
	return embedded
}
