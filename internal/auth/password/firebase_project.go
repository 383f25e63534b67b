package password

import (
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// parameterPattern fits the console's text, and the same names in JSON or in a .env.
var parameterPattern = regexp.MustCompile(
	`(?i)(algorithm|signer_?key|salt_?separator|rounds|mem(?:ory)?_?cost)["'”’]?[\t\p{Zs}]*[:=][\t\p{Zs}]*["'“‘]?([\w+/=-]*)`)

// FirebaseProject holds the parameters with which a Firebase project hashed its passwords.
type FirebaseProject struct {
	signerKey, separator []byte
	memCost, rounds      int
}

// ParseFirebaseProject reads the console's "Password hash parameters". No error quotes the signer key.
func ParseFirebaseProject(text string) (*FirebaseProject, error) {
	given := map[string]string{}
	for _, m := range parameterPattern.FindAllStringSubmatch(text, -1) {
		name := strings.NewReplacer("_", "", "memory", "mem").Replace(strings.ToLower(m[1]))
		if earlier, twice := given[name]; twice && earlier != m[2] {
			return nil, fmt.Errorf("%s has two values", m[1])
		}
		given[name] = m[2]
	}

	var (
		p                                       FirebaseProject
		keyErr, separatorErr, roundsErr, memErr error
	)
	p.signerKey, keyErr = decodeBase64(given["signerkey"])
	p.separator, separatorErr = decodeBase64(given["saltseparator"])
	p.rounds, roundsErr = strconv.Atoi(given["rounds"])
	p.memCost, memErr = strconv.Atoi(given["memcost"])
	switch _, separated := given["saltseparator"]; {
	case given["algorithm"] != "" && !strings.EqualFold(given["algorithm"], "scrypt"):
		return nil, errors.New("the algorithm is not SCRYPT")
	case keyErr != nil || len(p.signerKey) < firebaseStream:
		return nil, errors.New("base64_signer_key is missing or damaged")
	case separatorErr != nil || !separated:
		return nil, errors.New("base64_salt_separator is missing or damaged")
	case roundsErr != nil || p.rounds < 1:
		return nil, errors.New("rounds is missing or damaged")
	case memErr != nil || p.memCost < 1:
		return nil, errors.New("mem_cost is missing or damaged")
	}
	return &p, checkScryptCost(p.memCost, p.rounds)
}

// decodeBase64 takes either alphabet, padded or not, since Firebase's tools differ.
func decodeBase64(s string) ([]byte, error) {
	if s = strings.TrimRight(s, "="); strings.ContainsAny(s, "-_") {
		return base64.RawURLEncoding.DecodeString(s)
	}
	return base64.RawStdEncoding.DecodeString(s)
}
