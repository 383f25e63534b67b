// Package drill is `make delivery-drill`: a seeded hour of sign-ins on a whole
// server, in which the first of three providers swallows its messages for a time.
package drill
