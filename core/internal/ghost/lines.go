package ghost

// A direction is a step from a node to a neighbour.
type direction struct{ di, dj int }

var (
	alongRow    = direction{di: 1}
	alongColumn = direction{dj: 1}
	// directions are the four lines through a node. The diagonals come last.
	directions = [...]direction{alongRow, alongColumn, {di: 1, dj: 1}, {di: 1, dj: -1}}
)

// A shore is where a line through a void meets valid nodes, on one side.
type shore struct {
	steps  int     // from the void to the first valid node, negative backwards; 0 if there is none
	height float64 // of that node
	// mirrors tells that the node twice as far away may be used too, and beyond is its height.
	mirrors bool
	beyond  float64
}

// alongLines looks along the row, the column and the diagonals for valid nodes
// from near to far steps away. It interpolates across the void where it can,
// and otherwise reflects as at the border. An estimate's cost is the size of
// the error that curvature would give it, and the cheapest estimates are averaged.
func (v *Voids[T]) alongLines(i, j, near, far int) (z float64, found bool) {
	even := v.X == nil
	var best vote
	for _, along := range directions {
		squaredStep := along.di*along.di + along.dj*along.dj
		beaten := best.count > 0 && best.cost < squaredStep*near*near
		if squaredStep > 1 && (!even || beaten) {
			break // On uneven axes a diagonal is not straight.
		}
		// position measures along the line, from the void to the node k steps away.
		position := func(k int) float64 {
			if even {
				return float64(k)
			}
			dx, dy := v.offset(i+k*along.di, j+k*along.dj, i, j)
			return dx + dy
		}

		var shores [2]shore
		for side, sign := range [...]int{-1, 1} {
			s := &shores[side]
			for k := sign * near; k*sign <= far; k += sign {
				height, valid := v.at(i+k*along.di, j+k*along.dj)
				if valid {
					s.steps, s.height = k, height
					s.beyond, valid = v.at(i+2*k*along.di, j+2*k*along.dj)
					s.mirrors = valid && v.Caution == 0
					break
				}
			}
			if s.mirrors {
				rise := (s.height - s.beyond) * position(s.steps) / (position(2*s.steps) - position(s.steps))
				best.add(2*s.steps*s.steps*squaredStep, s.height+rise)
			}
		}

		back, on := &shores[0], &shores[1]
		if back.steps == 0 || on.steps == 0 {
			continue
		}
		share := position(back.steps) / (position(back.steps) - position(on.steps))
		linear := back.height + share*(on.height-back.height)
		if even && back.mirrors && on.mirrors && back.steps == -1 && on.steps == 1 {
			// The cubic through two nodes on each side has the weights −1/6, 4/6, 4/6, −1/6.
			best.add(squaredStep-1, linear+(back.height-back.beyond+on.height-on.beyond)/6)
		} else {
			best.add(-back.steps*on.steps*squaredStep, linear)
		}
	}
	return best.mean(), best.count > 0
}
