package vector

import (
	"slices"
	"testing"
)

// planner is a host that keeps the plan which it is given.
type planner struct {
	Host
	options string
	plan    Plan
}

func (p *planner) LayerOptions(string) (string, error) { return p.options, nil }

func (p *planner) CreateFeatures(_ string, plan Plan) (Writer, error) {
	p.plan = plan
	return nil, nil
}

func TestADatabasesOwnColumnsAvoidTheNamesOfFields(t *testing.T) {
	const database = `<Option name="FID"/><Option name='GEOMETRY_NAME'/>`
	fields := []Field{{Name: "FID"}, {Name: "fid_"}, {Name: "height"}}
	for _, c := range []struct {
		known       string
		given, want []string
	}{
		{known: database, want: []string{"FID=fid__", "GEOMETRY_NAME=geom"}},
		{known: database, given: []string{"fid=id"}, want: []string{"fid=id", "GEOMETRY_NAME=geom"}},
		{known: `<Option name="FID64"/>`},
	} {
		host := &planner{options: c.known}
		if _, err := Create(host, "out", Plan{Fields: fields, Options: c.given}); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(host.plan.Options, c.want) {
			t.Errorf("with %q the options are %q, want %q", c.given, host.plan.Options, c.want)
		}
	}
}

func TestGeometryTypesFollowISO(t *testing.T) {
	for _, c := range []struct {
		kind, withZ GeometryType
		hasZ, hasM  bool
	}{
		{kind: 2, withZ: 1002},
		{kind: 1002, withZ: 1002, hasZ: true},
		{kind: 2002, withZ: 3002, hasM: true},
		{kind: 3002, withZ: 3002, hasZ: true, hasM: true},
	} {
		k := c.kind
		if k.Flat() != LineString || k.WithZ() != c.withZ || k.HasZ() != c.hasZ || k.HasM() != c.hasM {
			t.Errorf("%d is %d, has Z %v and M %v, and with Z is %d", k, k.Flat(), k.HasZ(), k.HasM(), k.WithZ())
		}
	}
}
