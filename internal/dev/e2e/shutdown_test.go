//go:build unix

package e2e_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestSIGTERMFinishesTheRequestsInFlight(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir := t.TempDir()
	server := testkit.Serve(t, dir, loadSettings()...)
	address := strings.TrimPrefix(server.URL, "http://")

	// A realtime connection never finishes, and must not hold the shutdown up.
	stream, err := server.HTTP.Get(server.URL + "/api/realtime")
	testkit.Must(t, err)
	defer func() { _ = stream.Body.Close() }()

	conn, err := net.Dial("tcp", address)
	testkit.Must(t, err)
	defer func() { _ = conn.Close() }()
	replies := bufio.NewReader(conn)
	exchange := func(text string, want int) {
		t.Helper()
		_, err := conn.Write([]byte(text))
		testkit.Must(t, err)
		reply, err := http.ReadResponse(replies, nil)
		testkit.Must(t, err)
		testkit.Must(t, reply.Body.Close())
		if reply.StatusCode != want {
			t.Fatalf("status %d, want %d", reply.StatusCode, want)
		}
	}

	// The 100 shows that the handler has begun, and is waiting for the body.
	body := fmt.Sprintf(`{"email": "a@example.com", "password": %[1]q, "password_confirmation": %[1]q}`, testkit.Password)
	exchange(fmt.Sprintf("POST /api/register HTTP/1.1\r\nHost: test\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(body)),
		http.StatusContinue)

	testkit.Must(t, server.Cmd.Process.Signal(syscall.SIGTERM))
	if _, err := bufio.NewReader(stream.Body).ReadString(0); err == nil {
		t.Fatal("the realtime connection goes on")
	}
	<-time.After(1500 * time.Millisecond) // PocketBase by itself waits one second
	exchange(body, http.StatusCreated)
	testkit.Must(t, server.Wait())

	testkit.Serve(t, dir).Post("/api/login", body).Expect(http.StatusCreated)
}
