package jobs

import (
	"context"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/option"
)

// refusal runs a request that must fail before it needs a host.
func refusal(t *testing.T, name string, request Request) string {
	t.Helper()
	job, err := Find(name)
	if err == nil {
		_, err = job.Run(context.Background(), nil, request, core.Monitor{})
	}
	if err == nil || core.CodeOf(err) != core.CodeUsage {
		t.Fatalf("%s %v gave %v, and not an error of usage", name, request, err)
	}
	return err.Error()
}

func TestWrongRequestsAreRefusedWithTheWayOut(t *testing.T) {
	two := []string{"a.tif", "b.tif"}
	for _, c := range []struct {
		job     string
		request Request
		phrase  string
	}{
		{"smoothe", Request{}, "the jobs are resample, "},
		{"resample", Request{Operands: two[:1]}, "OUT is missing: demshep resample IN... OUT"},
		{"resample", Request{Operands: []string{"a.tif", "b.tif", "5"}}, `"5" is one argument too many`},
		{"compare", Request{Operands: []string{"a.tif", "b.tif", "c.tif"}}, `"c.tif" is one argument too many`},
		{"resample", Request{Operands: two, Settings: []Setting{{"Slope_Unit", "percent"}}}, "an option of derive"},
		{"resample", Request{Operands: two, Settings: []Setting{{"speed", "1"}}}, "the options are --factor"},
		{"derive", Request{Operands: two}, "--product slope"},
		{"sample", Request{Operands: two}, "OUT is missing"},
		{"sample", Request{Operands: []string{"a.tif", "-", "c.csv"}}, "must be files"},
		{"assess", Request{Operands: two[:1], Settings: []Setting{{"json", "-"}}}, "--json takes a file name"},
	} {
		if message := refusal(t, c.job, c.request); !strings.Contains(message, c.phrase) {
			t.Errorf("%s %v said %q, without %q", c.job, c.request, message, c.phrase)
		}
	}
}

func TestEveryJobParsesEveryOptionThatItLists(t *testing.T) {
	for _, job := range All() {
		operands := slices.Repeat([]string{"file"}, len(job.operands))
		for _, o := range job.Options {
			// These kinds take any text, or leave it to GDAL.
			if o.Kind == option.KindText || o.Kind == option.KindCRS || o.Kind == option.KindWords {
				continue
			}
			wrong := " "
			if o.Kind == option.KindChoices {
				wrong = "none of them"
			}
			request := Request{Operands: operands, Settings: []Setting{{o.Name, wrong}}, Stdout: io.Discard}
			if message := refusal(t, job.Name, request); !strings.HasPrefix(message, "--"+o.Name+" takes") {
				t.Errorf("%s --%s said %q", job.Name, o.Name, message)
			}
		}
	}
}

func TestEveryRowSaysWhatInterfacesNeed(t *testing.T) {
	for _, job := range All() {
		if job.Summary == "" || job.Help == "" || len(job.Examples) == 0 {
			t.Errorf("%s lacks help", job.Name)
		}
		seen := map[string]bool{}
		for _, o := range job.Options {
			if seen[o.Name] || o.Group == "" || o.Label == "" || o.Kind == "" || o.Help == "" {
				t.Errorf("%s lists %+v twice, or without a field", job.Name, o)
			}
			seen[o.Name] = true
		}
	}
}

func TestASwitchOfSampleTakesTheWordsOfEveryOther(t *testing.T) {
	var settings sampleSettings
	if err := sampleOptions.Set(&settings, "keep_formulas", "yes"); err != nil || !settings.job.KeepFormulas {
		t.Errorf("it gave %v and %+v", err, settings.job)
	}
}
