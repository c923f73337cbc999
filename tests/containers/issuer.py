"""An identity provider on the deployment's network, with a certificate of its own."""

import json
from contextlib import contextmanager

from tests.containers.engine import Container, docker, python, run, wait_for
from tests.issuer import AUDIENCE, Issuer
from tests.support import tool

_CERTIFY = (
    "req -x509 -newkey rsa:2048 -nodes -keyout tls.key -out tls.crt "
    "-subj /CN=issuer -addext subjectAltName=DNS:issuer"
)


class ContainerIssuer(Issuer):
    """`settings` make a deployment trust it."""

    def __init__(self, folder):
        super().__init__()
        self._folder = folder
        self.url = "https://issuer:8443/realm"
        self.keys_url = f"{self.url}/keys"
        for path in ("/realm/.well-known/openid-configuration", "/realm/keys"):
            file = folder / f"site{path}"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(self.document(path)))
        run(tool("openssl"), *_CERTIFY.split(), cwd=folder)
        (folder / "tls.crt").chmod(0o644)
        self.settings = {"OIDC_ISSUER": self.url, "OIDC_AUDIENCE": AUDIENCE, "OIDC_CA": folder / "tls.crt"}

    @contextmanager
    def serving(self, deployment):
        options = ["--network", deployment.network, "--network-alias=issuer", f"-v{self._folder}:/issuer:ro"]
        image = deployment.images.name("python")
        container = Container(docker("run", "--detach", *options, image, *python("serve_issuer.py")))
        try:
            wait_for("the issuer", lambda: "serving" in container.log())
            yield
        finally:
            docker("rm", "--force", container.name)
