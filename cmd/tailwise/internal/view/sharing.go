package view

import (
	"fmt"

	"github.com/tailwise-uq/tailwise/store"
)

// Sharing says how a program came by the runs of another version, who let it, and when.
func Sharing(s store.Sharing) string {
	return fmt.Sprintf("%s By %s, %s.", s, s.User, s.Time.UTC().Format("2006-01-02 15:04 UTC"))
}
