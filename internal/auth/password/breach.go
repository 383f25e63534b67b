package password

import (
	"bufio"
	"context"
	"crypto/sha1"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const (
	breachPatience = 3 * time.Second
	maxRangeSize   = 1 << 20
)

// Breached asks a range service in the manner of Have I Been Pwned, at an
// address such as https://api.pwnedpasswords.com/range/. Only the first five
// characters of the password's SHA-1 leave the server.
func Breached(ctx context.Context, service, plain string) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, breachPatience)
	defer cancel()
	sum := fmt.Sprintf("%X", sha1.Sum([]byte(plain)))

	req, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSuffix(service, "/"), nil)
	if err != nil {
		return false, err
	}
	if req.URL.Path == "" {
		req.URL.Path = "/range"
	}
	req.URL.Path += "/" + sum[:5]
	req.Header.Set("Add-Padding", "true")
	res, err := http.DefaultClient.Do(req)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return false, failed.Err // without the address, which holds part of the hash
	}
	defer res.Body.Close()
	if res.StatusCode != http.StatusOK {
		return false, fmt.Errorf("it answered %d", res.StatusCode)
	}

	lines := bufio.NewScanner(io.LimitReader(res.Body, maxRangeSize))
	for lines.Scan() {
		if rest, count, _ := strings.Cut(strings.TrimSpace(lines.Text()), ":"); strings.EqualFold(rest, sum[5:]) {
			return count != "0", nil // padding has a count of 0
		}
	}
	return false, lines.Err()
}
