package delaunay

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// distinct returns up to count points that next makes, without repeats.
func distinct(count int, next func(i int) Point) (points []Point) {
	seen := map[Point]bool{}
	for i := range count {
		if p := next(i); !seen[p] {
			seen[p] = true
			points = append(points, p)
		}
	}
	return points
}

// awkwardSets have ties, lines and extreme coordinates.
func awkwardSets(random *rand.Rand) map[string][]Point {
	const top = Side - 1
	return map[string][]Point{
		"random":  distinct(300, func(int) Point { return Point{random.Int32N(Side), random.Int32N(Side)} }),
		"crowded": distinct(300, func(int) Point { return Point{top - random.Int32N(12), top - random.Int32N(12)} }),
		"grid":    distinct(289, func(i int) Point { return Point{int32(i%17) * (top / 16), int32(i/17) * (top / 16)} }),
		"lines":   distinct(300, func(i int) Point { return Point{int32(i % 100), int32(i/100) * (top / 2)} }),
		"fan": distinct(200, func(i int) Point {
			return Point{int32(i) * 1000, int32(i)*1000 + int32(i/199)}
		}),
		"circle": distinct(200, func(i int) Point {
			sin, cos := math.Sincos(float64(i) * math.Pi / 100)
			return Point{int32((1 + cos) * (top / 2)), int32((1 + sin) * (top / 2))}
		}),
	}
}

func TestTrianglesCoverTheHullAndTheirCirclesAreEmpty(t *testing.T) {
	for seed := range uint64(3) {
		random := rand.New(rand.NewPCG(seed, 1))
		for name, points := range awkwardSets(random) {
			if seed > 0 {
				random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
			}
			tri, err := New(context.Background(), points)
			if err != nil {
				t.Fatal(name, err)
			}
			checkTopology(t, name, tri)
			checkGeometry(t, name, tri)
		}
	}
}

func checkTopology(t *testing.T, name string, tri *Triangulation) {
	if int(tri.Triangles()) != 2*len(tri.Points)-2 {
		t.Fatalf("%s: %d points have %d triangles", name, len(tri.Points), tri.Triangles())
	}
	for e, twin := range tri.Twins {
		if tri.Twins[twin] != Edge(e) || tri.Starts[twin] != tri.End(Edge(e)) {
			t.Fatalf("%s: edge %d and its twin do not match", name, e)
		}
	}
	for vertex := range int32(len(tri.Points)) {
		for e := range tri.Around(vertex) {
			if tri.Starts[e] != vertex {
				t.Fatalf("%s: an edge around %d starts at %d", name, vertex, tri.Starts[e])
			}
		}
	}
}

func checkGeometry(t *testing.T, name string, tri *Triangulation) {
	for triangle := range tri.Triangles() {
		if tri.IsOuter(triangle) {
			continue
		}
		i, j, k := tri.Corners(triangle)
		a, b, c := tri.Points[i], tri.Points[j], tri.Points[k]
		if Turn(a, b, c) <= 0 {
			t.Fatalf("%s: triangle %d has no area", name, triangle)
		}
		for _, p := range tri.Points {
			if InCircle(a, b, c, p) > 0 {
				t.Fatalf("%s: the circle of triangle %d holds %v", name, triangle, p)
			}
			for e := 3 * triangle; e < 3*triangle+3; e++ {
				onHull := tri.IsOuter(tri.Twins[e] / 3)
				if onHull && Turn(tri.Points[tri.Starts[e]], tri.Points[tri.End(e)], p) < 0 {
					t.Fatalf("%s: %v lies outside the hull", name, p)
				}
			}
		}
	}
}

func TestInCircleAgreesWithWholeNumbersOfAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	pick := func() Point { // Most coordinates are extreme, where sums would overflow.
		choices := []int32{0, 1, Side - 2, Side - 1, random.Int32N(Side)}
		return Point{choices[random.IntN(5)], choices[random.IntN(5)]}
	}
	for range 5000 {
		a, b, c, p := pick(), pick(), pick(), pick()
		exact := new(big.Int)
		for _, row := range [][3]Point{{a, b, c}, {b, c, a}, {c, a, b}} {
			term := big.NewInt(SquaredDistance(row[0], p))
			exact.Add(exact, term.Mul(term, big.NewInt(Turn(p, row[1], row[2]))))
		}
		want, _ := exact.Float64()
		const rounding = 1e-15
		if got := InCircle(a, b, c, p); !(math.Abs(got-max(want, 0)) <= rounding*max(want, 0)) {
			t.Fatalf("%v %v %v %v gave %g, not %g", a, b, c, p, got, want)
		}
	}
}

func TestSearchesDoNotDependOnTheirStart(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	points := distinct(60, func(int) Point { return Point{2 * random.Int32N(10), 2 * random.Int32N(10)} })
	tri, err := New(context.Background(), points)
	if err != nil {
		t.Fatal(err)
	}
	found := 0
	for k := range int32(400) {
		p := Point{k % 20, k / 20}
		first, inside := tri.Locate(p, tri.TriangleAt(0))
		least := int64(math.MaxInt64)
		for _, q := range points {
			least = min(least, SquaredDistance(p, q))
		}
		for start := range int32(len(points)) {
			if again, also := tri.Locate(p, tri.TriangleAt(start)); also != inside || inside && again != first {
				t.Fatalf("%v lies in %d and in %d", p, first, again)
			}
			if nearest := points[tri.Nearest(p, start)]; SquaredDistance(p, nearest) != least {
				t.Fatalf("%v is not the nearest to %v", nearest, p)
			}
		}
		if inside {
			found++
		}
	}
	if found < 250 || found == 400 {
		t.Errorf("%d of 400 points lie inside", found)
	}
}

func TestTheHullOfAGridHasFourCorners(t *testing.T) {
	tri, err := New(context.Background(), distinct(25, func(i int) Point { return Point{int32(i % 5), int32(i / 5)} }))
	if err != nil {
		t.Fatal(err)
	}
	sum := int32(0)
	for _, vertex := range tri.HullCorners() {
		sum += vertex + 100
	}
	if sum != 400+0+4+20+24 {
		t.Errorf("the corners are %v", tri.HullCorners())
	}
}

func TestPointsWithoutAreaAreRefused(t *testing.T) {
	for _, points := range [][]Point{nil, {{1, 1}}, {{1, 1}, {2, 5}}, {{0, 0}, {3, 6}, {1, 2}, {2, 4}}} {
		if _, err := New(context.Background(), points); !errors.Is(err, ErrNoArea) {
			t.Errorf("%v gave %v", points, err)
		}
	}
}
