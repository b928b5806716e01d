package command

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/jobs"
)

// The columns of a flag's help: where its name starts, where its text starts, and where lines end.
const (
	flagColumn = 6
	textColumn = 34
	lineWidth  = 110
)

// groupHeadings word the groups of options whose own names would not say enough.
var groupHeadings = map[string]string{
	"clip":    "clipping",
	"source":  "input",
	"terrain": "products",
}

// usageOf returns the part of a job's help that follows its description.
func usageOf(job jobs.Job) string {
	var page strings.Builder
	fmt.Fprintf(&page, "Usage:\n  demshep %s [flags]\n\n", job.Usage())
	fmt.Fprintf(&page, "Examples:\n%s\n\n", indented(job.Examples))
	page.WriteString("Flags:\n")
	page.WriteString(flagLines("  -h, --help", "show this help"))
	page.WriteString(flagLines("  -q, --quiet", "print only warnings and errors"))
	page.WriteString(flagLines("  -v, --version", "show the version"))
	for _, group := range groupsOf(job.Options) {
		fmt.Fprintf(&page, "\n  %s\n", strings.ToUpper(cmp.Or(groupHeadings[group], group)))
		for _, option := range job.Options {
			if option.Group == group {
				flag := strings.Repeat(" ", flagColumn) + strings.TrimSpace("--"+option.Name+" "+option.Value)
				page.WriteString(flagLines(flag, describe(option)))
			}
		}
	}
	return page.String()
}

// groupsOf lists the groups in the order in which they first appear.
func groupsOf(options []core.Option) (groups []string) {
	for _, option := range options {
		if !slices.Contains(groups, option.Group) {
			groups = append(groups, option.Group)
		}
	}
	return groups
}

// describe returns an option's help with its choices and its default.
func describe(option core.Option) string {
	text := option.Help
	// No command takes the height as a product: resample writes it, and sample always adds it.
	choices := slices.DeleteFunc(slices.Clone(option.Choices), func(c string) bool { return c == string(core.Height) })
	if len(choices) > 0 {
		text += " [" + strings.Join(choices, ", ") + "]"
	}
	if option.Value != "" && option.Default != "" {
		text += " (default " + option.Default + ")"
	}
	return text
}

// flagLines sets a flag beside its text, which is broken between words.
func flagLines(flag, text string) string {
	var lines strings.Builder
	line := fmt.Sprintf("%-*s", textColumn-1, flag)
	for _, word := range strings.Fields(text) {
		if len(line)+1+len(word) > lineWidth {
			lines.WriteString(line + "\n")
			line = strings.Repeat(" ", textColumn-1)
		}
		line += " " + word
	}
	return lines.String() + line + "\n"
}

func indented(lines []string) string { return "  " + strings.Join(lines, "\n  ") }
