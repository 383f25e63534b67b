//go:build linux || darwin

package cli

import (
	"math"

	"golang.org/x/sys/unix"
)

// freeSpace is the room on a folder's disk, in bytes. It is boundless if unknown.
func freeSpace(dir string) uint64 {
	var disk unix.Statfs_t
	if unix.Statfs(dir, &disk) != nil {
		return math.MaxUint64
	}
	return disk.Bavail * uint64(disk.Bsize)
}
