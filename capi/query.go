package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"strings"

	"github.com/demshep/demshep/core"
)

// A query asks for products at the caller's points.
type query struct {
	count    int
	x, y     *strided
	products []core.Product
	out      []*strided
}

type sampler interface {
	Sample(ctx context.Context, x, y []float64, products []core.Product, out [][]float64, m core.Monitor) error
}

func productOf(name *C.char) core.Product {
	if name == nil {
		return core.Height
	}
	return core.Product(strings.ReplaceAll(C.GoString(name), "_", "-"))
}

func queryOf(
	count C.size_t, x, y *C.demshep_vector, productCount C.size_t, names **C.char, results *C.demshep_vector,
) (query, error) {
	xs, xErr := stridedOf("x", x, count)
	ys, yErr := stridedOf("y", y, count)
	nameList, namesErr := sliceOf("products", names, uint64(productCount))
	resultList, resultsErr := sliceOf("out", results, uint64(productCount))
	if err := cmp.Or(xErr, yErr, namesErr, resultsErr); err != nil {
		return query{}, err
	}
	q := query{count: int(count), x: xs, y: ys}
	for k, name := range nameList {
		out, err := stridedOf("out", &resultList[k], count)
		if err != nil {
			return query{}, err
		}
		q.products = append(q.products, productOf(name))
		q.out = append(q.out, out)
	}
	return q, nil
}

// batchValues is how many results are made at a time, over all products: 16 MB of doubles.
const batchValues = 1 << 21

// answer works in batches, which bounds the stand-ins for vectors that are not packed doubles.
func (q query) answer(ctx context.Context, s sampler, m core.Monitor) error {
	values := make([][]float64, len(q.out))
	if q.count == 0 {
		return s.Sample(ctx, nil, nil, q.products, values, m) // which still checks the products
	}
	batch := max(batchValues/max(len(q.products), 1), 1)
	for from := 0; from < q.count; from += batch {
		size := min(batch, q.count-from)
		scaled := m
		if m.Progress != nil {
			scaled.Progress = func(done float64) {
				m.Progress((float64(from) + done*float64(size)) / float64(q.count))
			}
		}
		for k, v := range q.out {
			values[k] = v.part(from, size)
		}
		x := q.x.load(from, size)
		y := q.y.load(from, size)
		if err := s.Sample(ctx, x, y, q.products, values, scaled); err != nil {
			return err
		}
		for k, v := range q.out {
			v.store(from, values[k])
		}
	}
	return nil
}
