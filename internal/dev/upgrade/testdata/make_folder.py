#!/usr/bin/env python3
"""Makes 48d348d.zip, a data folder in use, and 48d348d.json, what its users hold.

Usage: make_folder.py [BINARY]. Without a binary, that commit is built from git.
Everyone and every secret in them is made up.
"""
import base64, contextlib, datetime, hashlib, http.server, json, os, pathlib, queue, re
import socket, sqlite3, subprocess, sys, tempfile, threading, time, urllib.error, urllib.request, zipfile

RELEASE = "48d348d"
HERE = pathlib.Path(__file__).resolve().parent
PASSWORD = "open-sesame-7"
PIXEL = base64.b64decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==")


class Gateway(http.server.BaseHTTPRequestHandler):
    """An SMS webhook that can be down, so that messages wait."""
    status, seen = 200, queue.Queue()

    def do_POST(self):
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.send_response(Gateway.status)
        self.end_headers()
        Gateway.seen.put(message)

    def log_message(self, *args):
        pass


def code(phone):
    while (message := Gateway.seen.get(timeout=30))["to"] != phone:
        pass
    return re.search(r"\d{6}", message["text"]).group()


def call(path, body=None, token="", method=None, kind="application/json"):
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    headers = {"Content-Type": kind, "user_type": "client", "Authorization": "Bearer " + token}
    try:
        with urllib.request.urlopen(urllib.request.Request("http://" + address + path, data, headers, method=method)) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as error:
        sys.exit(f"{path}: {error.code} {error.read().decode()}")


def run(*args, text=None):
    subprocess.run([binary, *args], cwd=work, env=settings, input=text, text=True, check=True)


def sql(query, *args):
    with contextlib.closing(sqlite3.connect(folder / "data.db", isolation_level=None)) as db:
        db.row_factory = sqlite3.Row
        return [dict(row) for row in db.execute(query, args)]


def superuser_tokens_last(seconds):
    sql("UPDATE _collections SET options = json_set(options, '$.authToken.duration', ?) WHERE name = '_superusers'", seconds)


def sign_up(phone, **more):
    call("/api/auth/register", {"phone": phone, "password": PASSWORD})
    return call("/api/auth/verify", {"phone": phone, "code": code(phone), **more})["data"]


def basic(email):
    reply = call("/api/register", {"email": email, "password": PASSWORD, "password_confirmation": PASSWORD})
    return re.search(r"\d+\|\w+", json.dumps(reply)).group()


def number(email):
    return sql("SELECT number FROM users WHERE email = ?", email)[0]["number"]


def use():
    tokens, codes = {}, {}
    root = tokens["superuser"] = call("/api/collections/_superusers/auth-with-password",
                                      {"identity": "root@example.com", "password": PASSWORD})["token"]
    fields = call("/api/collections/users", token=root)["fields"]
    call("/api/collections/users", {"fields": fields + [{"name": "city", "type": "text"}]}, root, "PATCH")
    call("/api/collections", {"name": "orders", "type": "base", "listRule": "buyer = @request.auth.id", "fields": [
        {"name": "item", "type": "text"},
        {"name": "buyer", "type": "relation", "collectionId": "_pb_users_auth_", "required": True, "maxSelect": 1}]}, root)

    rana = sign_up("+963944000101", device_token="a-made-up-push-token-of-ranas-phone", type="android")
    tokens["mobile"] = rana["token"]
    form = b'--b\r\nContent-Disposition: form-data; name="file"; filename="me.png"\r\n\r\n' + PIXEL + b"\r\n--b--\r\n"
    upload = call("/api/media", form, rana["token"], kind="multipart/form-data; boundary=b")["data"]
    call("/api/profile", {"full_name": "رنا حداد", "avatar": upload["id"]}, rana["token"], "PUT")
    call("/api/collections/users/records/" + rana["id"], {"city": "حلب"}, root, "PATCH")
    call("/api/collections/orders/records", {"item": "صابون", "buyer": rana["id"]}, root)
    tokens["pocketbase"] = call("/api/collections/users/auth-with-password",
                                {"identity": "+963944000101", "password": PASSWORD})["token"]

    tokens["syrian"] = call("/api/register", {"name": "Omar", "surname": "Saad", "phone": "0944000102", "password": PASSWORD,
                                              "date_of_birth": "1990-02-03", "gender": "male"})["data"]["token"]
    tokens["basic"] = basic("lina@example.com")
    tokens["non-ascii"] = basic("سامر@مثال.example")
    call("/api/auth/signup/", {"full_name": "Huda Shop", "email": "huda@example.com", "password": PASSWORD, "role": "provider"})
    tokens["marketplace"] = call("/api/auth/login/", {"email": "huda@example.com", "password": PASSWORD})["token"]

    first = call("/api/v1/auth/login", {"username": "admin@example.com", "password": PASSWORD})["data"]
    second = call("/api/v1/auth/refresh", {"refreshToken": first["refresh_token"]}, first["access_token"])["data"]
    admin = second["accessToken"]
    tokens.update({"v1": admin, "v1 refresh": second["refreshToken"], "v1 spent": first["refresh_token"]})

    tokens["banned"], tokens["deleted"] = basic("banned@example.com"), basic("deleted@example.com")
    call(f"/api/v1/users/{number('banned@example.com')}/ban", {}, admin)
    call(f"/api/v1/users/{number('deleted@example.com')}", None, admin, "DELETE")

    forgetful, moving, moved = sign_up("+963944000103"), sign_up("+963944000104"), sign_up("+963944000105")
    tokens["changing"] = moving["token"]
    call("/api/password/forget", {"phone": "+963944000103"})
    codes["reset"] = code("+963944000103")
    call("/api/profile/send/otp", {"auth_type": "phone", "auth": "+963944000114"}, moving["token"])
    codes["change"] = code("+963944000114")
    call("/api/auth/code/send", {"phone": "+963944000106"})
    codes["sign_in"] = code("+963944000106")
    call("/api/auth/register", {"phone": "+963944000107", "password": PASSWORD})
    codes["activation"] = code("+963944000107")
    call("/api/profile/send/otp", {"auth_type": "phone", "auth": "+963944000115"}, moved["token"])
    change = {"auth_type": "phone", "auth": "+963944000115", "code": code("+963944000115")}

    Gateway.status = 503
    call("/api/profile/update/auth", change, moved["token"])  # the notice to the old number waits
    call("/api/auth/register", {"phone": "+963944000108", "password": PASSWORD})
    codes["waiting"] = code("+963944000108")
    return {"tokens": tokens, "codes": codes, "upload": upload["url"].removeprefix("http://" + address)}


def move_in():
    secret = "MadeUpTokenOfAnImportedAccountMadeUpToke"
    hashed = sql("SELECT password FROM users")[0]["password"].replace("$2a$", "$2y$")
    (work / "users.csv").write_text(f"id,name,email,password\n40,Yara,yara@example.com,{hashed}\n")
    (work / "tokens.csv").write_text("id,tokenable_type,tokenable_id,name,token,abilities\n"
                                     f'7,App\\Models\\User,40,app,{hashlib.sha256(secret.encode()).hexdigest()},"[""*""]"\n')
    run("import", "users", "users.csv")
    run("import", "tokens", "tokens.csv")
    return "7|" + secret


with tempfile.TemporaryDirectory() as temp:
    work = pathlib.Path(temp)
    folder = work / "pb_data"
    binary = os.path.abspath(sys.argv[1]) if len(sys.argv) > 1 else work / "miftah"
    if len(sys.argv) == 1:
        source = subprocess.check_output(["git", "archive", RELEASE], cwd=HERE.parents[3])
        subprocess.run(["tar", "x"], input=source, cwd=work, check=True)
        subprocess.run(["go", "build", "-o", binary, "."], cwd=work, check=True)

    gateway = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Gateway)
    threading.Thread(target=gateway.serve_forever, daemon=True).start()
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = "127.0.0.1:%d" % free.getsockname()[1]
    settings = {"MIFTAH_BCRYPT_COST": "4", "MIFTAH_RATE_LIMITS": "off",
                "MIFTAH_SMS_WEBHOOK_URL": "http://127.0.0.1:%d" % gateway.server_port}

    run("admin", "create", "admin@example.com", text=PASSWORD + "\n")
    run("superuser", "upsert", "root@example.com", PASSWORD)
    imported = move_in()
    superuser_tokens_last(100 * 365 * 86400)  # PocketBase judges them by the real clock
    server = subprocess.Popen([binary, "serve", "--http", address], cwd=work, env=settings, stdout=subprocess.PIPE, text=True)
    try:
        next(line for line in server.stdout if "Server started" in line)
        time.sleep(0.5)
        facts = use()
    finally:
        server.terminate()
        server.wait()
    superuser_tokens_last(86400)

    facts["tokens"]["imported"] = imported
    facts["now"] = (datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(seconds=1)).isoformat(timespec="seconds")
    (HERE / f"{RELEASE}.json").write_text(json.dumps(facts, indent=2, sort_keys=True) + "\n")
    sql("VACUUM")
    with zipfile.ZipFile(HERE / f"{RELEASE}.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        for path in sorted(folder.rglob("*")):
            if path.is_file():
                archive.write(path, path.relative_to(folder))
