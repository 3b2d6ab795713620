package automaton

import "slices"

// challenge is one step of the reference on one class of letters, with the automaton's replies.
type challenge struct {
	accepting bool
	replies   []reply
}

type reply struct {
	position  int
	accepting bool
}

// simulates reports whether the automaton can follow the reference letter by letter, and accept
// infinitely often whenever the reference does (fair simulation). That implies inclusion, and is far
// cheaper to decide. The winning positions are the usual nested fixed point
//
//	greatest Z, least Y, greatest X: every challenge has a reply that accepts and lands in Z,
//	or lands in Y, or lands in X while the reference does not accept.
func (in *inclusion) simulates() bool {
	game := in.game()
	fixedPoint := func(initially bool, step func(current []bool) []bool) []bool {
		current := slices.Repeat([]bool{initially}, len(game))
		for in.work.err == nil {
			next := step(current)
			if slices.Equal(next, current) {
				break
			}
			current = next
		}
		return current
	}
	wins := fixedPoint(true, func(z []bool) []bool {
		return fixedPoint(false, func(y []bool) []bool {
			return fixedPoint(true, func(x []bool) []bool {
				next := make([]bool, len(game))
				for position, challenges := range game {
					in.work.spend(1 + len(challenges))
					next[position] = !slices.ContainsFunc(challenges, func(c challenge) bool {
						return !slices.ContainsFunc(c.replies, func(r reply) bool {
							return r.accepting && z[r.position] || y[r.position] || !c.accepting && x[r.position]
						})
					})
				}
				return next
			})
		})
	})
	return in.work.err == nil && wins[0]
}

// game lists the challenges at each reachable pair of states. Position 0 is the pair of starts.
func (in *inclusion) game() (game [][]challenge) {
	const costOfChallenge = 16 // in steps of work: it is stored, so this bounds the memory too
	type pair struct{ reference, own int }
	pairs := []pair{{Start, Start}}
	number := map[pair]int{{Start, Start}: 0}
	accepting := in.reference.IsAccepting()
	for position := 0; position < len(pairs) && in.work.err == nil; position++ {
		var challenges []challenge
		for _, i := range in.referenceOut[pairs[position].reference] {
			edge := in.reference.Edges[i]
			for _, arcs := range in.read(profile{{to: pairs[position].own}}, edge.Guard.letters()[0], true) {
				c := challenge{accepting: accepting[i]}
				for _, x := range arcs {
					next := pair{edge.To, x.to}
					if _, known := number[next]; !known {
						number[next] = len(pairs)
						pairs = append(pairs, next)
					}
					c.replies = append(c.replies, reply{number[next], x.accepting})
				}
				in.work.spend(costOfChallenge + len(arcs))
				challenges = append(challenges, c)
			}
		}
		game = append(game, challenges)
	}
	return game
}
