package simulator

import (
	"slices"
	"sync"
)

// A workerPool holds a kit's Python workers between points. There are never more than ran at once.
type workerPool struct {
	mu   sync.Mutex
	idle []*worker
}

func (p *workerPool) take() *worker {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	w := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return w
}

// idleWorker returns a worker that can take the point, or nil. A module may have read its
// environment at import, so a point that changes env needs a new worker.
func (k *Kit) idleWorker(points [][]float64) *worker {
	w := k.workers.take()
	if w == nil {
		return nil
	}
	c := Command{Dir: w.folder.dir}
	if _, err := k.fill(&c, points); err == nil && w.alive() && slices.Equal(c.Env, w.env) {
		return w
	}
	w.close()
	return nil
}

// release keeps a worker for another point if it and its folder are as the import left them.
func (k *Kit) release(w *worker, imported bool) {
	if !imported || !w.alive() || !w.folder.reset() {
		w.close()
		return
	}
	k.workers.mu.Lock()
	defer k.workers.mu.Unlock()
	k.workers.idle = append(k.workers.idle, w)
}

// Close ends the processes that the kit kept between points. Call it once no Run is in progress.
func (k *Kit) Close() {
	var closing sync.WaitGroup
	for w := k.workers.take(); w != nil; w = k.workers.take() {
		closing.Go(w.close)
	}
	closing.Wait()
}
