package mobile_test

import (
	"encoding/json"
	"maps"
	"net/http"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	lina     = "+963944567890"
	omar     = "+963955123456"
	password = testkit.Password

	ok            = http.StatusOK
	unprocessable = http.StatusUnprocessableEntity

	wrongCode = "1234567" // one digit too many, so never right by chance
	badCode   = "The code is wrong or has expired."
	codeSent  = "Code has been sent to you."
)

type body = testkit.Body

func encode(value any) string {
	content, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(content)
}

func success(message string, data any) string {
	return encode(body{"data": data, "message": message, "status": "success"})
}

func failure(message string) string {
	return encode(body{"data": nil, "message": message, "status": "fail"})
}

// invalid takes a field, its sentence, the next field, and so on.
func invalid(pairs ...string) string {
	errs := map[string][]string{}
	for i := 0; i < len(pairs); i += 2 {
		errs[pairs[i]] = append(errs[pairs[i]], pairs[i+1])
	}
	return encode(body{"data": nil, "message": pairs[1], "status": "fail", "errors": errs})
}

// profile is Lina's as she signs up, with changes.
func profile(changes body) body {
	all := body{
		"id": "<uuid>", "full_name": nil, "user_type": "client", "email": nil, "phone": "944567890", "phone_code": "963",
		"avatar": nil, "is_active": true, "locale": "ar", "is_notify": false,
	}
	maps.Copy(all, changes)
	return all
}

// asClient posts with the user_type header.
func asClient(k *testkit.Kit, path string, content any, headers ...testkit.Header) *testkit.Reply {
	return k.Post(path, content, append(headers, testkit.AsClient)...)
}

func logIn(k *testkit.Kit, phone string, more body, headers ...testkit.Header) testkit.Account {
	credentials := body{"phone": phone, "password": password}
	maps.Copy(credentials, more)
	reply := asClient(k, "/api/auth/login", credentials, headers...).Expect(ok)
	return testkit.Account{ID: reply.Text("data.id"), Token: reply.Text("data.token")}
}
