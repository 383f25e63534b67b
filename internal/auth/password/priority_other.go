//go:build !linux

package password

// lowerThreadPriority does nothing where niceness belongs to the whole process.
func lowerThreadPriority() {}
