package option

import (
	"slices"

	"github.com/demshep/demshep/core/internal/job"
)

// A Product is a quantity of the surface.
type Product string

// The products.
const (
	Height           Product = "height"
	Slope            Product = "slope"
	Aspect           Product = "aspect"
	Hillshade        Product = "hillshade"
	ProfileCurvature Product = "profile-curvature"
	PlanCurvature    Product = "plan-curvature"
	DzDx             Product = "dzdx"
	DzDy             Product = "dzdy"
)

var productNames = []string{
	string(Height), string(Slope), string(Aspect), string(Hillshade),
	string(ProfileCurvature), string(PlanCurvature), string(DzDx), string(DzDy),
}

// Order returns the highest derivative that any of the products needs.
func Order(products ...Product) (order int) {
	for _, p := range products {
		if p == ProfileCurvature || p == PlanCurvature {
			return 2
		}
		if p != Height {
			order = 1
		}
	}
	return order
}

// Directed tells whether any of the products depends on where north is.
func Directed(products ...Product) bool {
	return slices.ContainsFunc(products, func(p Product) bool {
		return p == Aspect || p == Hillshade || p == DzDx || p == DzDy
	})
}

// CheckProducts refuses a name that is no product.
func CheckProducts(products []Product) error {
	for _, product := range products {
		if !slices.Contains(productNames, string(product)) {
			return job.Errorf(job.CodeUsage, "there is no product %q; choose from %v", product, productNames)
		}
	}
	return nil
}
