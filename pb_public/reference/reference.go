// Package reference holds the files of the API reference: the sources of the
// OpenAPI documents and the page that shows them. internal/web/reference serves them.
package reference

import "embed"

// Files holds openapi/ and page/.
//
//go:embed openapi page
var Files embed.FS
