package store

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"
)

// Both constants reach every artifact's hash, so they are fixed for this format.
const (
	chunkSize      = 1 << 20
	manifestHeader = "tailwise artifact 1\n"
)

// A manifest lists an artifact's parts.
type manifest []partEntry

type partEntry struct {
	size   int
	chunks []string // hashes
}

// Hash returns the name of the artifact made of parts: the SHA-256 of its
// manifest, which is the line "tailwise artifact 1" and then a line per part,
// with its length and the SHA-256 of each MiB of it.
func Hash(parts [][]byte) string { return digest([]byte(describe(parts).text())) }

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// short abbreviates a hash for messages.
func short(hash string) string { return hash[:min(len(hash), 12)] }

// chunk returns the i-th chunk of part.
func chunk(part []byte, i int) []byte {
	return part[i*chunkSize : min((i+1)*chunkSize, len(part))]
}

func chunkCount(size int) int { return (size + chunkSize - 1) / chunkSize }

// describe hashes the chunks of parts, in parallel.
func describe(parts [][]byte) manifest {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	m := make(manifest, len(parts))
	for p, part := range parts {
		m[p] = partEntry{size: len(part), chunks: make([]string, chunkCount(len(part)))}
		for i := range m[p].chunks {
			group.Go(func() error {
				m[p].chunks[i] = digest(chunk(part, i))
				return nil
			})
		}
	}
	_ = group.Wait() // Hashing cannot fail.
	return m
}

func (m manifest) text() string {
	var b strings.Builder
	b.WriteString(manifestHeader)
	for _, part := range m {
		fmt.Fprintln(&b, strings.Join(append([]string{strconv.Itoa(part.size)}, part.chunks...), " "))
	}
	return b.String()
}

func parseManifest(text string) (m manifest, ok bool) {
	text, ok = strings.CutPrefix(text, manifestHeader)
	if !ok {
		return nil, false
	}
	for line := range strings.Lines(text) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), " ")
		size, err := strconv.Atoi(fields[0])
		if err != nil || size < 0 || chunkCount(size) != len(fields)-1 {
			return nil, false
		}
		m = append(m, partEntry{size: size, chunks: fields[1:]})
	}
	return m, len(m) > 0
}

// hashes returns the distinct chunks of m.
func (m manifest) hashes() []string {
	all := []string{}
	for _, part := range m {
		all = append(all, part.chunks...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
