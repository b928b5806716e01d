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

// These second derivatives, by metres east (x) and north (y), are parts of the curvatures. Users cannot ask for them.
const (
	D2zDx2  Product = "d2zdx2"
	D2zDxDy Product = "d2zdxdy"
	D2zDy2  Product = "d2zdy2"
)

func (p Product) isSecondDerivative() bool { return p == D2zDx2 || p == D2zDxDy || p == D2zDy2 }

// Parts returns the products that this one is a function of, and that add up when two surfaces are added.
func (p Product) Parts() []Product {
	return [...][]Product{
		{Height},
		{DzDx, DzDy},
		{DzDx, DzDy, D2zDx2, D2zDxDy, D2zDy2},
	}[Order(p)]
}

// WithProduct returns the settings with another product.
func (o Settings) WithProduct(product Product) Settings {
	o.product = product
	return o
}

var productNames = []string{
	string(Height), string(Slope), string(Aspect), string(Hillshade),
	string(ProfileCurvature), string(PlanCurvature), string(DzDx), string(DzDy),
}

// Order returns the highest derivative that any of the products needs.
func Order(products ...Product) (order int) {
	for _, p := range products {
		if p == ProfileCurvature || p == PlanCurvature || p.isSecondDerivative() {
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
		return p == Aspect || p == Hillshade || p == DzDx || p == DzDy || p.isSecondDerivative()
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
