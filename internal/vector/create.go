package vector

import (
	"slices"
	"strings"
)

// These layer creation options name the columns in which a database keeps ids and geometry.
const (
	IDOption       = "FID"
	geometryOption = "GEOMETRY_NAME"
)

// Create starts a file of one layer. It keeps a database's own columns from taking the name of a field.
func Create(host Host, path string, plan Plan) (Writer, error) {
	plan.Options = slices.Clone(plan.Options)
	for _, column := range []struct{ option, name string }{
		{option: IDOption, name: "fid"},
		{option: geometryOption, name: "geom"},
	} {
		known, err := TakesOption(host, plan.Driver, column.option)
		if err != nil {
			return nil, err
		}
		if known && !plan.sets(column.option) {
			plan.Options = append(plan.Options, column.option+"="+plan.freeName(column.name))
		}
	}
	return host.CreateFeatures(path, plan)
}

// TakesOption tells whether a driver has a layer creation option.
func TakesOption(host Host, driver, option string) (bool, error) {
	list, err := host.LayerOptions(driver)
	list = strings.ReplaceAll(list, `"`, "'")
	return strings.Contains(list, "name='"+option+"'"), err
}

func (p Plan) sets(option string) bool {
	return slices.ContainsFunc(p.Options, func(given string) bool {
		key, _, _ := strings.Cut(given, "=")
		return strings.EqualFold(key, option)
	})
}

// freeName adds underscores to a name until no field has it.
func (p Plan) freeName(name string) string {
	for slices.ContainsFunc(p.Fields, func(field Field) bool { return strings.EqualFold(field.Name, name) }) {
		name += "_"
	}
	return name
}
