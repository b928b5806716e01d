package option

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// recordedKinds are the kinds of value that cannot hold a path, an address or a secret.
var recordedKinds = []Kind{
	KindSwitch, KindChoice, KindChoices, KindInteger, KindIntegers, KindNumber, KindNumbers, KindLength, KindLengths,
	KindExtent, KindNodata,
}

// codeOfCRS matches a CRS that is named by its code, such as EPSG:25830+5782.
var codeOfCRS = regexp.MustCompile(`^(?i:utm|(EPSG|ESRI|OGC):\w+)(\+\d+)?$`)

// recording makes each option of a table note its value in the settings, for the metadata of outputs.
// Options that say only how the result is stored or how the job runs are left out.
func recording(table Table[Settings]) Table[Settings] {
	for i, entry := range table {
		if entry.Group == "output" || entry.Group == "run" {
			continue
		}
		table[i].Set = func(o *Settings, v *Value) {
			entry.Set(o, v)
			// Copies of the settings share the map, so it is never changed once it is in place.
			record := map[string]string{}
			maps.Copy(record, o.record)
			record[entry.Name] = recordedText(entry.Option, v)
			o.record = record
		}
	}
	return table
}

// imply records a value for an option unless one was given, and tells whether it did.
func (o *Settings) imply(name, value string) bool {
	if _, given := o.record[name]; given {
		return false
	}
	record := map[string]string{name: value}
	maps.Copy(record, o.record)
	o.record = record
	return true
}

// recordedText returns a value in one spelling for all interfaces, or "" if it is not to be recorded.
func recordedText(option Option, v *Value) string {
	text := strings.Join(strings.FieldsFunc(v.Raw, func(r rune) bool { return r == ',' || r == ' ' }), ",")
	switch {
	case option.Kind == KindSwitch && v.Boolean():
		return "true"
	case option.Kind == KindSwitch:
		return "false"
	case option.Kind == KindCRS && codeOfCRS.MatchString(text):
		return text
	case slices.Contains(recordedKinds, option.Kind):
		return strings.ToLower(text)
	}
	return ""
}

// Recorded returns the value that an option was given, or else its default.
func (o Settings) Recorded(name string) string {
	if value := o.record[name]; value != "" {
		return value
	}
	return All.Only(name)[0].Default
}

// RecordedFlags returns the options that differ from their defaults, as the command spells them.
// It leaves out every option that names a file or takes free text.
func (o Settings) RecordedFlags() string {
	var words []string
	for _, entry := range All {
		value := o.record[entry.Name]
		if value == "" || value == entry.Default {
			continue
		}
		words = append(words, "--"+entry.Name)
		if entry.Kind != KindSwitch {
			words = append(words, value)
		}
	}
	return strings.Join(words, " ")
}
