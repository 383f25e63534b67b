package api_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

// declaredCodes reads the source of package fault, so that a new code cannot be left out.
func declaredCodes(t *testing.T) []fault.Code {
	t.Helper()
	files, err := filepath.Glob("../auth/fault/*.go")
	testkit.Must(t, err)

	var codes []fault.Code
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		testkit.Must(t, err)
		for node := range ast.Preorder(file) {
			if spec, ok := node.(*ast.ValueSpec); ok && fmt.Sprint(spec.Type) == "Code" && len(spec.Values) == 1 {
				codes = append(codes, fault.Code(strings.Trim(spec.Values[0].(*ast.BasicLit).Value, `"`)))
			}
		}
	}
	return codes
}

func TestEveryErrorCodeIsDocumentedWithItsStatusAndWorded(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile(filepath.Join(testkit.Root(), "docs", "reference", "errors.md"))
	testkit.Must(t, err)
	catalog, err := i18n.New(os.DirFS("mobile"))
	testkit.Must(t, err)

	codes := declaredCodes(t)
	for _, code := range codes {
		failure := api.Describe(&fault.Error{Code: code}, catalog, i18n.Arabic, http.Header{})
		if row := fmt.Sprintf("| `%s` | %d |", code, failure.Status); !strings.Contains(string(page), row) {
			t.Errorf("docs/reference/errors.md lacks the row %s", row)
		}
		if strings.HasPrefix(failure.Message, "error.") {
			t.Errorf("%s has no sentence", code)
		}
	}
	if rows := regexp.MustCompile("(?m)^\\| `[a-z_]+` \\| \\d{3} \\|").FindAll(page, -1); len(rows) != len(codes) {
		t.Errorf("docs/reference/errors.md lists %d codes, and there are %d", len(rows), len(codes))
	}
}
