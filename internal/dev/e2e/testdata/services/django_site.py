"""Serves a page behind the manual's middleware, and opens it with each token on standard input."""
import os
import sys

import django
from django.conf import settings
from django.http import HttpResponse
from django.test import Client
from django.urls import path

urlpatterns = [path("", lambda request: HttpResponse(request.caller["sub"]))]
settings.configure(ROOT_URLCONF=__name__, ALLOWED_HOSTS=["*"], MIDDLEWARE=["snippet.miftah"], MIFTAH_PUBLIC_URL=os.environ["MIFTAH_PUBLIC_URL"])
django.setup()

for line in sys.stdin:
    token = line.strip()
    reply = Client().get("/", **({"HTTP_AUTHORIZATION": "Bearer " + token} if token else {}))
    print(reply.status_code, reply.content.decode(), flush=True)
