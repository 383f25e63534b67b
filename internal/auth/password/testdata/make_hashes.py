"""Prints PHP's hashes, read from standard input, and Django's. See README.md."""
import json
import pathlib
import sys

import django
from django.conf import settings
from django.contrib.auth import hashers

settings.configure()
hashers.PBKDF2PasswordHasher.iterations = 1000
hashers.Argon2PasswordHasher.memory_cost = 64
hashers.BCryptSHA256PasswordHasher.rounds = 4


def entry(format, password, hash):
    return {"made_by": f"Django {django.__version__}", "format": format, "password": password, "hash": hash}


entries = [json.loads(line) for line in sys.stdin]
passwords = pathlib.Path(__file__).with_name("passwords.txt").read_text("utf-8").splitlines()
for format in ["pbkdf2_sha256", "argon2", "bcrypt_sha256"]:
    entries += [entry(format, p, hashers.make_password(p, hasher=format)) for p in passwords]
entries.append(entry("unusable", "", hashers.make_password(None)))
print(json.dumps(entries, ensure_ascii=False, indent=2))
