package server_test

import (
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestStartUpNamesTheAPIsThatProveNothingUnlessTheyWereChosen(t *testing.T) {
	t.Parallel()
	for setting, want := range map[string]int{"APIS=": 1, "APIS=basic,mobile": 0} {
		printed := testkit.New(t, testkit.Env(setting)).Printed()
		if got := strings.Count(printed, "The syrian, basic and marketplace APIs are on"); got != want {
			t.Errorf("with %s, it is said %d times:\n%s", setting, got, printed)
		}
	}
}
