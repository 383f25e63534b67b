//go:build !linux && !darwin

package cli

import "math"

func freeSpace(string) uint64 { return math.MaxUint64 }
