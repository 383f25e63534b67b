package sms

import "fmt"

// need is a setting that a provider cannot work without.
type need struct{ name, value string }

func require(prefix string, needs ...need) error {
	for _, n := range needs {
		if n.value == "" {
			return fmt.Errorf("%[1]s%[2]s is required when another %[1]s setting is given", prefix, n.name)
		}
	}
	return nil
}
