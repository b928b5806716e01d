package option

import (
	"reflect"
	"testing"

	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
)

func FuzzSet(f *testing.F) {
	for _, entry := range All {
		for _, value := range []string{"2", "1,2,3,4", "nan", "1e999", "true", "A=B", ""} {
			f.Add(entry.Name, value)
		}
	}
	f.Fuzz(func(t *testing.T, name, value string) {
		var o Settings
		err := All.Set(&o, name, value)
		if err != nil && (job.CodeOf(err) != job.CodeUsage || !reflect.DeepEqual(o, Settings{})) {
			t.Errorf("%v left %+v", err, o)
		}
		degree, power := o.DegreeAndPower()
		if min(degree.X, degree.Y) < 1 || !(power > 0) || o.Threads() < 1 || !raster.Finite(o.Factor+o.Resolution.X.Value) || o.Size.X.Value < 0 {
			t.Errorf("it let %+v through", o)
		}
	})
}

func TestEveryRowSaysWhatInterfacesNeed(t *testing.T) {
	seen := map[string]bool{}
	for _, o := range All.List() {
		if seen[o.Name] || o.Name != Key(o.Name) || o.Label == "" || o.Kind == "" || o.Help == "" {
			t.Errorf("%+v is listed twice, or lacks a field", o)
		}
		seen[o.Name] = true
		if (o.Kind == KindSwitch) != (o.Value == "") {
			t.Errorf("--%s: a switch, and only a switch, shows no value", o.Name)
		}
		if o.Kind == KindChoice && len(o.Choices) < 2 {
			t.Errorf("--%s leaves no choice", o.Name)
		}
	}
}

func TestOptionsAreChosenByNameOrByGroup(t *testing.T) {
	table := Table[int]{
		{Option: Option{Name: "a", Group: "first"}},
		{Option: Option{Name: "b", Group: "first"}},
		{Option: Option{Name: "c", Group: "second"}},
	}
	names := func(chosen Table[int]) (joined string) {
		for _, entry := range chosen {
			joined += entry.Name
		}
		return joined
	}
	if got := names(table.Only("c", "first")); got != "cab" {
		t.Errorf("Only gave %s", got)
	}
	if got := names(table.Without("second", "a")); got != "b" {
		t.Errorf("Without gave %s", got)
	}
}
