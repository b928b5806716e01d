package assess

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/demshep/demshep/core"
)

func TestWrongValueNamesItsOptionAndChangesNothing(t *testing.T) {
	for name, values := range map[string][]string{
		"factor": {"1", "4,", "2.5", "4,65", "nan", ""}, "coarsen": {"median"}, "border": {"-1", "1e300"}, "with-grass": {"maybe"},
		"contour-interval": {"0", "-5", "inf", "2,5"}, "threshold": {"nan"}, "json": {" ", "--report"}, "difference": {"d.png"}, "band": {"0"},
	} {
		for _, value := range values {
			var o Options
			if err := o.Set("Factor", " 3, 5,3"); err != nil {
				t.Fatal(err)
			}
			err := o.Set(name, value)
			if err == nil || core.CodeOf(err) != core.CodeUsage || !strings.HasPrefix(err.Error(), "--"+name+" takes") {
				t.Errorf("%s=%q gave %v", name, value, err)
			}
			if !slices.Equal(o.factors, []int{3, 5}) || o.border != nil || o.interval != 0 || o.json != "" || o.difference != "" {
				t.Errorf("%s=%q changed the options to %+v", name, value, o)
			}
		}
	}
}

func TestEveryListedDefaultCanBeSet(t *testing.T) {
	for _, option := range slices.Concat(CompareOptions(), AssessOptions()) {
		if err := new(Options).Set(strings.ReplaceAll(option.Name, "-", "_"), option.Default); option.Default != "" && err != nil {
			t.Error(err)
		}
	}
}

func TestEachJobRefusesTheOptionsOfTheOther(t *testing.T) {
	var forAssess, forCompare Options
	if forAssess.Set("factor", "2") != nil || forCompare.Set("difference", "d.tif") != nil {
		t.Fatal("a right option was refused")
	}
	if _, err := Compare(context.Background(), nil, "a", "b", forAssess, core.Monitor{}); err == nil || !strings.Contains(err.Error(), "--factor is an option of assess") {
		t.Error(err)
	}
	if _, err := Assess(context.Background(), nil, "a", forCompare, core.Monitor{}); err == nil || !strings.Contains(err.Error(), "--difference is an option of compare") {
		t.Error(err)
	}
}
