"""Runs in a container of its own: serves the files under /issuer/site with TLS."""

import ssl
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


def main():
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("/issuer/tls.crt", "/issuer/tls.key")
    server = ThreadingHTTPServer(("", 8443), partial(SimpleHTTPRequestHandler, directory="/issuer/site"))
    server.socket = tls.wrap_socket(server.socket, server_side=True)
    print("serving", flush=True)
    server.serve_forever()


if __name__ == "__main__":
    main()
