// Package clusterdrill runs three real nodes on LiteFS under load, and breaks
// them in turn. It needs Linux, FUSE and the litefs program: make cluster-drill.
package clusterdrill
