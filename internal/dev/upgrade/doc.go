// Package upgrade tests that a data folder of an earlier release opens whole.
// testdata holds such a folder, and the script that made it.
package upgrade
