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
		if min(degree.X, degree.Y) < 1 || !(power > 0) || o.Threads() < 1 || !raster.Finite(o.Factor+o.Resolution.X) || o.Size.X < 0 {
			t.Errorf("it let %+v through", o)
		}
	})
}
