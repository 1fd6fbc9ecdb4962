package random

// Choose returns k of the integers 0 to n-1, without replacement and in random
// order: the first k steps of a Fisher-Yates shuffle, so a larger k keeps the
// earlier choices. It takes O(k) time and memory, and panics unless 0 ≤ k ≤ n.
func (s Stream) Choose(n, k int) []int {
	if k < 0 || k > n {
		panic("random: Choose needs 0 <= k <= n")
	}
	if k < n/16 {
		return s.chooseSparse(n, k)
	}
	deck := make([]int, n)
	for i := range deck {
		deck[i] = i
	}
	for i := range k {
		j := i + s.Below(i, n-i)
		deck[i], deck[j] = deck[j], deck[i]
	}
	return deck[:k:k]
}

// chooseSparse makes the same swaps, but stores only the cards that have moved.
func (s Stream) chooseSparse(n, k int) []int {
	moved := make(map[int]int, k)
	card := func(i int) int {
		if c, ok := moved[i]; ok {
			return c
		}
		return i
	}
	chosen := make([]int, k)
	for i := range chosen {
		j := i + s.Below(i, n-i)
		chosen[i] = card(j)
		moved[j] = card(i)
	}
	return chosen
}
