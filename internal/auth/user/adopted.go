package user

import "regexp"

var adoptedIDPattern = regexp.MustCompile(`^[a-z0-9]{15}$`)

// IsAdoptedID tells an id that PocketBase gave, which an adopted account keeps in place of a UUID.
func IsAdoptedID(id string) bool { return adoptedIDPattern.MatchString(id) }
