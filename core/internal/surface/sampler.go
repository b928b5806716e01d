package surface

import (
	"context"
	"slices"
	"sync"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

const (
	// A share has enough points to outweigh loading its nodes, which for refined nodes means running the network.
	mostInShare        = 1 << 14
	mostInRefinedShare = 1 << 20
	// mostKeptNodes bounds what a sampler keeps to 256 MB.
	mostKeptNodes = 256 << 20 / 8
)

// A Sampler evaluates a surface in float64 at batches of scattered points. It is safe for concurrent use.
//
// Refined nodes are costly, and each batch of a large set of points lands on the same ground again. So once the points
// in a bucket have cost half of what all its nodes would, the sampler makes all of those and keeps them for
// the batches that follow.
type Sampler struct {
	model      *Model
	evaluators sync.Pool // It holds *Evaluator[float64].

	mutex     sync.Mutex
	batch     int // It counts the calls of Shares.
	accounts  map[int]*account
	keptNodes int
}

// An account is what a sampler knows of one bucket.
type account struct {
	spent     int             // It counts the nodes that were made for the bucket's points, while it was not kept.
	kept      *Field[float64] // It holds the whole bucket, or is nil.
	lastBatch int
}

// NewSampler returns a sampler that has loaded nothing yet.
func NewSampler(m *Model) *Sampler {
	s := &Sampler{model: m, accounts: map[int]*account{}}
	s.evaluators.New = func() any { return NewEvaluator[float64](m) }
	return s
}

// Shares starts a batch. It lists the points inside the domain in shares, each of which lies in one bucket and is
// worth a call of [Sampler.Evaluate] on a goroutine of its own.
func (s *Sampler) Shares(at Positions) [][]int {
	s.mutex.Lock()
	s.batch++
	s.mutex.Unlock()
	most := mostInShare
	if s.model.Refined() {
		most = mostInRefinedShare
	}
	var shares [][]int
	for _, members := range s.model.Domain.Buckets(at) {
		shares = slices.AppendSeq(shares, slices.Chunk(members, most))
	}
	return shares
}

// Evaluate sets out[k][i] to product k at each point i of a share.
func (s *Sampler) Evaluate(
	ctx context.Context, at Positions, share []int, products []option.Product, out [][]float64,
) error {
	e := s.evaluators.Get().(*Evaluator[float64])
	defer s.evaluators.Put(e)
	if !s.model.Refined() {
		return e.evaluateSome(ctx, at, share, products, out)
	}
	column, row := at.Column[share[0]], at.Row[share[0]]
	key := s.model.Domain.bucketKey(column, row)
	kept, err := s.keptField(e, key, s.model.Domain.bucketAround(column, row))
	if err != nil {
		return err
	}
	e.borrow(kept)
	defer e.borrow(nil)
	before := e.loadedNodes
	err = e.evaluateSome(ctx, at, share, products, out)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.accounts[key].spent += e.loadedNodes - before
	return err
}

// keptField returns the field of a whole bucket, which it loads with the evaluator if that has come to pay. Otherwise
// it returns nil.
func (s *Sampler) keptField(e *Evaluator[float64], key int, bucket raster.Rect) (*Field[float64], error) {
	nodes := bucket.Grow(s.model.Halo()).Cells()
	s.mutex.Lock()
	if s.accounts[key] == nil {
		s.accounts[key] = &account{}
	}
	a := s.accounts[key]
	a.lastBatch = s.batch
	kept := a.kept
	load := kept == nil && 2*a.spent >= nodes && s.makeRoom(nodes)
	s.mutex.Unlock()
	if !load {
		return kept, nil
	}

	if err := e.own.Load(bucket); err != nil {
		return nil, err
	}
	kept = e.own.snapshot()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	// Other goroutines may have loaded this bucket, or taken the room, meanwhile.
	if a.kept == nil && s.makeRoom(nodes) {
		a.kept = kept
		s.keptNodes += nodes
	}
	return kept, nil
}

// makeRoom tells whether so many more nodes can be kept. For that it drops buckets that neither this batch nor the last
// has used. It drops no others: where each batch covers more ground than fits, every bucket would go before its turn
// came again. The mutex must be held.
func (s *Sampler) makeRoom(nodes int) bool {
	for _, a := range s.accounts {
		if s.keptNodes+nodes <= mostKeptNodes {
			break
		}
		if a.kept != nil && a.lastBatch < s.batch-1 {
			s.keptNodes -= a.kept.Window.Cells()
			*a = account{}
		}
	}
	return s.keptNodes+nodes <= mostKeptNodes
}
