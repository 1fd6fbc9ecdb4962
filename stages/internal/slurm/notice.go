package slurm

import "fmt"

func (e *execution) tell(format string, args ...any) {
	if e.Notice != nil {
		e.Notice(fmt.Sprintf(format, args...))
	}
}

// tellOnce is for news that every poll would repeat.
func (e *execution) tellOnce(topic, format string, args ...any) {
	if !e.told[topic] {
		e.told[topic] = true
		e.tell(format, args...)
	}
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
