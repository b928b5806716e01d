package points

import (
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
)

// ParseProducts reads a list such as "slope,aspect". The height always comes first, and nothing comes twice.
func ParseProducts(list string) ([]core.Product, error) {
	products := []core.Product{core.Height}
	for name := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' || r == ' ' }) {
		var o core.Options
		if err := o.Set("product", strings.ReplaceAll(name, "_", "-")); err != nil {
			return nil, err
		}
		if !slices.Contains(products, o.Product()) {
			products = append(products, o.Product())
		}
	}
	return products, nil
}

// ColumnNames names a column for each product: "height", "profile_curvature" and
// so on. A name that is taken, in any case, gets "_2" or the next free number.
// longest is the most characters that the format allows, or 0.
func ColumnNames(products []core.Product, taken []string, longest int) []string {
	names := make([]string, len(products))
	for i, product := range products {
		wanted := strings.ReplaceAll(string(product), "-", "_")
		names[i] = freeName(wanted, slices.Concat(taken, names[:i]), longest)
	}
	return names
}

// freeName returns a name that is not taken, and has at most longest bytes unless that is 0.
func freeName(wanted string, taken []string, longest int) string {
	for number := 1; ; number++ {
		name, suffix := wanted, ""
		if number > 1 {
			suffix = "_" + strconv.Itoa(number)
		}
		if longest > 0 {
			name = name[:max(0, min(len(name), longest-len(suffix)))]
		}
		name += suffix
		if !slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }) {
			return name
		}
	}
}
