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

func queryOf(count C.size_t, x, y *C.demshep_vector, productCount C.size_t, names **C.char, results *C.demshep_vector) (query, error) {
	xs, xErr := stridedOf("x", x, count)
	ys, yErr := stridedOf("y", y, count)
	nameList, namesErr := sliceOf("products", names, uint64(productCount))
	resultList, resultsErr := sliceOf("out", results, uint64(productCount))
	q, err := query{count: int(count), x: xs, y: ys}, cmp.Or(xErr, yErr, namesErr, resultsErr)
	for k := 0; k < len(nameList) && err == nil; k++ {
		var v *strided
		v, err = stridedOf("out", &resultList[k], count)
		q.products, q.out = append(q.products, productOf(nameList[k])), append(q.out, v)
	}
	return q, err
}

// answer works in batches, which bounds the stand-ins for vectors that are not packed doubles.
func (q query) answer(ctx context.Context, s sampler, m core.Monitor) error {
	values := make([][]float64, len(q.out))
	if q.count == 0 {
		return s.Sample(ctx, nil, nil, q.products, values, m) // which still checks the products
	}
	batch := max(1<<21/max(len(q.products), 1), 1)
	for from := 0; from < q.count; from += batch {
		size, scaled := min(batch, q.count-from), m
		if m.Progress != nil {
			scaled.Progress = func(done float64) { m.Progress((float64(from) + done*float64(size)) / float64(q.count)) }
		}
		for k, v := range q.out {
			values[k] = v.part(from, size)
		}
		if err := s.Sample(ctx, q.x.load(from, size), q.y.load(from, size), q.products, values, scaled); err != nil {
			return err
		}
		for k, v := range q.out {
			v.store(from, values[k])
		}
	}
	return nil
}
