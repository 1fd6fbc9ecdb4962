package paid

import (
	"slices"
	"strings"
)

// setHeirs gives each batch the block at its address. A recent block that has gone
// is taken to be renamed to one that is new.
func setHeirs(batches []*Batch, blocks []*Block) {
	heirs := map[string]*Block{}
	fresh := slices.DeleteFunc(slices.Clone(blocks), func(block *Block) bool {
		return slices.ContainsFunc(batches, func(b *Batch) bool { return b.Recent && b.Block == block.Address })
	})
	samePrograms := func(b *Batch, block *Block) bool { return block.Stages[0].ProgramDigest() == b.Program }
	likeliestFirst := []func(*Batch, *Block) bool{
		func(b *Batch, block *Block) bool {
			return samePrograms(b, block) && instanceOf(b.Block) == instanceOf(block.Address)
		},
		samePrograms,
		func(b *Batch, _ *Block) bool { // The program was edited too.
			return !slices.ContainsFunc(blocks, func(block *Block) bool { return samePrograms(b, block) })
		},
	}
	for _, suits := range likeliestFirst {
		for _, b := range batches {
			if !b.Recent || heirs[b.Block] != nil || find(blocks, b.Block) != nil {
				continue
			}
			if i := slices.IndexFunc(fresh, func(block *Block) bool { return suits(b, block) }); i >= 0 {
				heirs[b.Block] = fresh[i]
				fresh = slices.Delete(fresh, i, i+1)
			}
		}
	}
	for _, b := range batches {
		if b.Heir = find(blocks, b.Block); b.Heir == nil {
			b.Heir = heirs[b.Block]
		}
	}
}

// instanceOf returns the key in KIND.NAME.KEY, or "".
func instanceOf(address string) string {
	return strings.Join(slices.Concat(strings.SplitN(address, ".", 3), []string{"", ""})[2:], "")
}
