package jobs

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/output"
)

// An operand is a file that a job is given by its place rather than by an option.
type operand struct {
	name     string // as help shows it
	many     bool   // several may be given
	optional bool   // a command line may leave it out
	byOption bool   // an option may stand in for it, which the job checks
}

// The operands that most jobs share.
var (
	inputsOperand = operand{name: "IN", many: true}
	outputOperand = operand{name: "OUT"}
)

// Usage shows the job's name and operands, as in "sample IN... POINTS [OUT]".
func (j Job) Usage() string {
	words := []string{j.Name}
	for _, o := range j.operands {
		switch {
		case o.many:
			words = append(words, o.name+"...")
		case o.optional || o.byOption:
			words = append(words, "["+o.name+"]")
		default:
			words = append(words, o.name)
		}
	}
	return strings.Join(words, " ")
}

// checkOperands refuses too few operands, and too many.
func (j Job) checkOperands(request Request) error {
	given := request.Operands
	if len(given) < len(j.operands) {
		missing := j.operands[len(given)]
		mayLack := missing.byOption || missing.optional && request.Stdout != nil
		if !mayLack {
			return core.Errorf(core.CodeUsage, "%s is missing: demshep %s", missing.name, j.Usage())
		}
	}
	if len(given) <= len(j.operands) {
		return nil
	}
	surplus := slices.IndexFunc(given, strayedFromAList)
	takesMany := slices.ContainsFunc(j.operands, func(o operand) bool { return o.many })
	if surplus < 0 && !takesMany {
		surplus = len(j.operands)
	}
	if surplus < 0 {
		return nil
	}
	return core.Errorf(core.CodeUsage, "%q is one argument too many (lists take commas, as in 10,10): demshep %s",
		given[surplus], j.Usage())
}

// strayedFromAList tells a number that names no file, such as the second 10 of "--resolution 10 10".
func strayedFromAList(word string) bool {
	if _, err := strconv.ParseFloat(word, 64); err != nil {
		return false
	}
	_, err := os.Stat(word)
	return err != nil
}

// inputsAndOutput splits operands of the form IN... OUT.
func (c call) inputsAndOutput() (inputs []string, output string) {
	last := len(c.Operands) - 1
	return c.Operands[:last], c.Operands[last]
}

// rastersAndOutput is inputsAndOutput for a job that makes a raster of rasters. On a command line, where a shell
// expands wildcards, it refuses an output that is rather the last of the inputs.
func (c call) rastersAndOutput() (inputs []string, path string, err error) {
	inputs, path = c.inputsAndOutput()
	if c.Stdout != nil {
		err = output.CheckNotATile(c.host, inputs, path)
	}
	return inputs, path, err
}
