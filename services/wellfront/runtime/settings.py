"""A service's settings, from WELLFRONT_* environment variables. docs/operating.md lists them."""

import ipaddress
import os
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from pydantic import Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from wellfront.base.errors import InputError, LimitError

PREFIX = "WELLFRONT_"
PORTS = {"trajectory": 50051, "gridmap": 50052, "simulator": 50053, "optimizer": 50054, "gateway": 8080}
METRICS_PORTS = {"trajectory": 9101, "gridmap": 9102, "simulator": 9103, "optimizer": 9104, "gateway": 9105}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, frozen=True, env_ignore_empty=True)

    host: str = "127.0.0.1"
    port: int | None = Field(None, ge=1, le=65535)
    metrics_port: int | None = Field(None, ge=0, le=65535)
    health_port: int | None = Field(None, ge=1, le=65535)
    token: SecretStr | None = None
    token_file: Path | None = None
    group: str | None = None
    allow_no_token: bool = False
    oidc_issuer: str | None = None
    oidc_audience: str | None = None
    oidc_jwks_url: str | None = None
    oidc_roles_claim: str = "roles"
    oidc_groups_claim: str = "groups"
    oidc_ca: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    tls_ca: Path | None = None
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    trajectory_address: str = f"127.0.0.1:{PORTS['trajectory']}"
    gridmap_address: str = f"127.0.0.1:{PORTS['gridmap']}"
    simulator_address: str = f"127.0.0.1:{PORTS['simulator']}"  # release 1's gateway called it
    optimizer_address: str = f"127.0.0.1:{PORTS['optimizer']}"
    nats_url: str = "nats://127.0.0.1:4222"
    nats_user: str | None = None
    nats_password: SecretStr | None = None
    nats_tls_ca: Path | None = None
    object_store_mb: int = Field(4096, ge=1)
    ack_wait: float = Field(60, ge=1)

    data_dir: Path = Path("wellfront-data")
    resume: bool = True
    parallel: int = Field(4, ge=1)
    max_parallel: int = Field(64, ge=1)
    proposers: int | None = Field(None, ge=1)
    max_upload_mb: int = Field(2048, ge=1)
    max_unpacked_mb: int = Field(8192, ge=1)
    allow_python: bool = False

    scratch_dir: Path | None = None
    slots: int = Field(1, ge=1)
    flow: str | None = None
    flow_threads: int = Field(1, ge=1)
    time_limit: float = Field(86_400, gt=0)
    drain_seconds: float = Field(3_300, ge=0)

    def check_exposure(self) -> None:
        """Refuse to listen beyond loopback with nothing to keep strangers out."""
        if not (_is_loopback(self.host) or self.token or self.allow_no_token):
            raise InputError(
                f"{PREFIX}HOST: {self.host} is beyond loopback, and no token is set. Set {PREFIX}TOKEN, "
                f"or {PREFIX}ALLOW_NO_TOKEN=true to let anyone who can reach the port use the service."
            )
        if bool(self.tls_cert) != bool(self.tls_key):
            raise InputError(f"{PREFIX}TLS_CERT and {PREFIX}TLS_KEY go together. Set both or neither.")
        self._check_oidc()

    def _check_oidc(self) -> None:
        if not (self.oidc_issuer or self.oidc_audience or self.oidc_jwks_url):
            return
        if not (self.oidc_issuer and self.oidc_audience and self.token):
            raise InputError(
                f"{PREFIX}OIDC_ISSUER, {PREFIX}OIDC_AUDIENCE and {PREFIX}TOKEN go together: the services use "
                "that token among themselves. Set all three."
            )
        name = "OIDC_JWKS_URL" if self.oidc_jwks_url else "OIDC_ISSUER"
        if not is_private_address(url := self.oidc_jwks_url or self.oidc_issuer):
            raise InputError(
                f"{PREFIX}{name}: signing keys are fetched from {url}. Give an https:// address."
            )


def is_private_address(url: str) -> bool:
    """Whether nobody on the way can alter what a URL gives: it uses TLS, or stays on this machine."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    host = parts.hostname or ""
    return bool(host) and (parts.scheme == "https" or (parts.scheme == "http" and _is_loopback(host)))


def usable_cores() -> int:
    """Those that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def upload_too_large(settings: Settings) -> LimitError:
    return LimitError(
        f"the upload is over {settings.max_upload_mb} MiB. Leave out simulation output, "
        f"or have {PREFIX}MAX_UPLOAD_MB raised."
    )


def load_settings() -> Settings:
    try:
        settings = Settings()
    except ValidationError as error:
        raise InputError(
            *(f"{PREFIX}{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors())
        ) from None
    for name in ("tls_cert", "tls_key", "tls_ca", "nats_tls_ca", "oidc_ca"):
        if (path := getattr(settings, name)) and not path.is_file():
            raise InputError(f"{PREFIX}{name.upper()}: there is no file {path}. Give the path of a PEM file.")
    if settings.token:
        require_plain(settings.token.get_secret_value(), "TOKEN")
    return settings


def require_plain(token: str, setting: str) -> str:
    """Gives the token, if a header can carry it."""
    if not all("!" <= c <= "~" for c in token):
        raise InputError(f"{PREFIX}{setting}: it holds a space, a line break or non-ASCII text. Remove that.")
    return token
