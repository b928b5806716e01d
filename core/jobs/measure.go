package jobs

import (
	"encoding/json"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/assess"
	"github.com/demshep/demshep/core/internal/option"
)

// figures are what compare and assess find.
type figures interface {
	Table() string
	JSON() []byte
}

// measure runs a job of package assess, whose options are listed, and reports its figures.
func measure(c call, listed []core.Option, find func(assess.Options) (figures, error)) (Result, error) {
	var options assess.Options
	printJSON := false
	given := map[string]string{}
	err := c.parse(func(name, value string) error {
		if option.Key(name) == "json" && value == "-" && c.Stdout != nil {
			printJSON = true
			return nil
		}
		given[option.Key(name)] = value
		return options.Set(name, value)
	})
	if err != nil {
		return Result{}, err
	}
	found, err := find(options)
	if err != nil {
		return Result{}, err
	}

	result := Result{Value: json.RawMessage(found.JSON()), Text: found.Table()}
	var written []string
	for _, o := range listed {
		if o.Kind == option.KindOutput && given[o.Name] != "" {
			written = append(written, given[o.Name])
		}
	}
	if len(written) > 0 {
		result.Summary = "wrote " + strings.Join(written, ", ")
		result.Filed = true
	}
	if printJSON {
		result.Text = string(found.JSON())
		result.Filed = false
	}
	return result, nil
}
