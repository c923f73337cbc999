"""An identity provider on loopback, which signs whatever it is asked to."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

AUDIENCE = "wellfront"


def new_key():
    return rsa.generate_private_key(65537, 2048)


class Issuer:
    def __init__(self):
        self.keys = {"first": new_key()}
        self.requests = []
        self.is_down = False
        issuer = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                issuer.requests.append(self.path)
                self.send_response(503 if issuer.is_down else 200)
                self.end_headers()
                self.wfile.write(json.dumps(issuer.document(self.path)).encode())

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/realm"
        self.keys_url = f"{self.url}/keys"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def document(self, path):
        if path == "/realm/.well-known/openid-configuration":
            return {"issuer": self.url, "jwks_uri": self.keys_url}
        as_jwk = jwt.algorithms.RSAAlgorithm.to_jwk
        return {"keys": [as_jwk(key.public_key(), True) | {"kid": name} for name, key in self.keys.items()]}

    def claims(self, user="user", role="viewer", groups=("north",), **changed):
        """A claim that is changed to None is left out."""
        claims = {"iss": self.url, "aud": AUDIENCE, "sub": user, "exp": int(time.time()) + 3600}
        claims |= {"roles": [f"wellfront-{role}"], "groups": list(groups), **changed}
        return {name: value for name, value in claims.items() if value is not None}

    def token(self, *arguments, key="first", **changed):
        return jwt.encode(self.claims(*arguments, **changed), self.keys[key], "RS256", {"kid": key})

    def close(self):
        self._server.shutdown()
        self._server.server_close()
