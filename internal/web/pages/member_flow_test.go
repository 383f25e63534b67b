package pages_test

import (
	"bytes"
	"encoding/json"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/chromedp/chromedp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const markup = `<img src=x onerror="alert(1)">`

func manageTheAccount(b *tab) {
	elsewhere := b.signIn("/")
	b.at("account")
	editProfile(b)
	setPreferences(b, elsewhere)
	endDevices(b, elsewhere)
	changePassword(b)
	changePhoneAndEmail(b)
	downloadTheData(b, elsewhere)

	b.follow("delete", "deleteTitle")
	b.sees(".facts", b.text("factKept"))
	b.click("#understood")
	b.click(".button.danger")
	b.at("deletedTitle")
	b.count(1, "users WHERE id = ? AND deleted_at != ''", elsewhere.ID)
}

func (b *tab) upload(content []byte) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "photo.png")
	testkit.Must(b.t, os.WriteFile(path, content, 0o600))
	b.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{path}))
}

func editProfile(b *tab) {
	b.follow("profile", "editProfile")
	b.upload([]byte("no picture"))
	b.sees("#photo-error", "JPEG")

	picture, file := image.NewRGBA(image.Rect(0, 0, 900, 600)), new(bytes.Buffer)
	draw.Draw(picture, picture.Rect, image.NewUniform(color.RGBA{R: 200, G: 150, B: 60, A: 255}), image.Point{}, draw.Src)
	testkit.Must(b.t, png.Encode(file, picture))
	b.upload(file.Bytes())
	const loaded = `$("img.avatar").naturalWidth === 512 && $("img.avatar").naturalHeight === 512`
	b.until(loaded)
	b.audit("profile")

	name := markup + strings.Repeat("W", 40)
	b.submit("full_name", name)
	b.at("account")
	b.sees("h1", name)
	b.until(loaded + ` && document.images.length === 1`)
	b.audit("account-long-name")
}

func setPreferences(b *tab, account testkit.Account) {
	b.click(`.segments [lang="en"][aria-pressed="false"]`)
	b.sees(`.segments [aria-pressed="true"]`, "English")
	b.click(`[role="switch"][aria-checked="false"]`)
	b.focused(`[role="switch"][aria-checked="true"]`)
	if u := b.User(account.ID); u.Locale != "en" || !u.Notify {
		b.t.Fatalf("the account has locale %q and notifications %t", u.Locale, u.Notify)
	}
}

func endDevices(b *tab, first testkit.Account) {
	signIn := func(deviceType, agent string) testkit.Header {
		body := testkit.Body{"phone": stored, "password": testkit.Password, "type": deviceType}
		return testkit.Bearer(b.Post("/api/auth/login", body, testkit.AsClient, testkit.Header{Name: "User-Agent", Value: agent}).Text("data.token"))
	}
	odd, app := signIn("", markup), signIn("ios", "")

	b.follow("devices", "devices")
	b.sees(".row:first-child", b.text("thisDevice"))
	b.sees(".row:first-child", b.text("browserOn", "{browser}", "Chrome", "{system}", "Android"))
	b.sees(".row", markup)
	b.audit("devices")

	b.click(`button[aria-label*="iOS"]`)
	b.sees(".notice", b.text("deviceEnded"))
	b.Get("/api/profile", app).Expect(http.StatusUnauthorized)
	b.Get("/api/profile", odd).Expect(http.StatusOK)

	b.click("#end-others")
	b.sees(".notice", b.text("othersEnded"))
	b.until(`$(".rows").children.length === 1 && !$("#end-others")`)
	b.Get("/api/profile", first.Auth()).Expect(http.StatusUnauthorized)
	b.follow("", "account")
}

func changePassword(b *tab) {
	b.follow("password", "changePassword")
	b.until(`$("[autocomplete=username]").value === %s && $("#current_password").autocomplete === "current-password"`, typed)
	b.submit("current_password", "not-the-password", "password", newPassword)
	b.refuses("current_password", b.pick("incorrect", "غير صحيحة"))
	b.audit("change-password")
	b.submit("current_password", testkit.Password)
	b.at("account")
	b.login(stored, newPassword).Expect(http.StatusOK)
}

func changePhoneAndEmail(b *tab) {
	const phone, email = "+963933111222", "lina@example.org"
	b.follow("phone", "changePhone")
	b.submit("phone", typed)
	b.refuses("phone", b.pick("already verified", "مؤكدة"))
	b.audit("change-phone")
	b.submit("phone", phone)
	b.fill("code", b.Code(phone))
	b.sees(`a[href="#phone"] :dir(ltr)`, "+963 933111222")

	b.follow("password", "changePassword")
	b.until(`$("[autocomplete=username]").value === "933111222"`) // no longer what was typed at sign-in
	b.follow("", "account")

	b.follow("email", "addEmail")
	b.fill("email", email)
	b.audit("change-email")
	b.submit()
	b.fill("code", b.Code(email))
	b.sees(`a[href="#email"]`, email)
	b.count(1, "users WHERE phone = ? AND email = ?", phone, email)

	b.click("#sign-out")
	b.click(".swap")
	b.submit("email", email, "password", newPassword)
	b.at("account")
}

func downloadTheData(b *tab, account testkit.Account) {
	var saved struct{ Account struct{ ID, Email string } }
	testkit.Must(b.t, json.Unmarshal([]byte(b.downloaded("#export", "account.json")), &saved))
	if saved.Account.ID != account.ID || saved.Account.Email != "lina@example.org" {
		b.t.Errorf("the file is of %+v", saved.Account)
	}
}
