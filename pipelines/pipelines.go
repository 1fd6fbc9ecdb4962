// Package pipelines holds the example studies.
package pipelines

import "embed"

// Files holds the example studies by file name.
//
//go:embed *.hcl
var Files embed.FS
