package marketplace

import (
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

const (
	tokenLife   = 7 * 24 * time.Hour
	minName     = 2
	maxName     = 64
	maxContact  = 64
	maxUsername = 150
)

func signUp(r *api.Request) error {
	v := r.Validate()
	req := account.SignUp{DeriveUsername: true}
	req.Profile.Name = v.Text("full_name").Required().Min(minName).Max(maxName).String()
	req.Profile.Email = v.Text("email").Required().Email().String()
	req.Contact = v.Text("phone_number").MaxVisible(maxContact).Map(phone.Loose).String()
	req.Password = v.Password("password").Required().Min(account.MinPassword).Max(account.MaxPassword).String()
	req.Profile.Role = user.Role(v.Text("role").Required().In(string(user.RoleCustomer), string(user.RoleProvider)).String())
	req.Profile.Username = v.Text("username").Max(maxUsername).String()
	if err := v.Err(); err != nil {
		return err
	}

	grant, err := r.Accounts.SignUp(r.Context(), req)
	if f := fault.As(err); f != nil && f.Code == fault.AlreadyTaken {
		return conflict(r, req.Profile, user.Field(f.Fields[0].Name))
	}
	if err != nil {
		return err
	}
	return r.JSON(http.StatusCreated, newDatedBody(r, grant.User))
}

func conflict(r *api.Request, wanted user.User, field user.Field) error {
	value := wanted.Email
	if field == user.FieldUsername {
		value = wanted.Username
	}
	r.Log(slog.LevelWarn, "signup.conflict", slog.String(string(field), value))
	return &fault.Error{Code: fault.AlreadyTaken, Message: r.TextWith("exists."+string(field), value)}
}

func login(r *api.Request) error {
	v := r.Validate()
	email := v.Text("email").Required().Email().String()
	req := account.Login{
		Identifiers: []user.Identifier{user.Email(email)},
		Password:    v.Password("password").Required().String(),
		Session:     session.Request{Format: session.FormatProfile, Life: tokenLife},
	}
	if err := v.Err(); err != nil {
		return err
	}

	grant, err := r.Accounts.Login(r.Context(), req)
	if errors.Is(err, fault.InvalidCredentials) {
		r.Log(slog.LevelWarn, "login.failure", slog.String("email", email))
	}
	if err != nil {
		return err
	}
	return welcome(r, grant)
}

func welcome(r *api.Request, grant *session.Grant) error {
	return r.JSON(http.StatusOK, struct {
		Token string   `json:"token"`
		User  userBody `json:"user"`
	}{grant.Token, newUserBody(r, grant.User)})
}
