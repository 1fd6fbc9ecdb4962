// Package pipelines holds the example studies.
package pipelines

import "embed"

// Files holds the example studies, and the scripts and templates that they name,
// by file name.
//
//go:embed *.hcl *.py *.tpl
var Files embed.FS
