"""Checks an OIDC bearer token against its issuer's published keys."""

import http.client
import json
import ssl
import threading
import time
import urllib.request
from collections.abc import Mapping
from typing import Any

import jwt

from wellfront.base.errors import TokenError, UnavailableError
from wellfront.model.users import Caller, Role
from wellfront.runtime.settings import PREFIX, Settings, is_private_address

LEEWAY = 30  # s by which the issuer's clock may differ from ours
_KEYS_KEPT = 300  # s, and so the longest that a withdrawn key is still trusted
_PAUSE = 2  # s between two requests to the issuer, however many callers bring unknown keys
_TIMEOUT = 5  # s
# Signatures only. With a shared secret, whoever knows the published key could sign.
_ALGORITHMS = [*(kind + bits for kind in ("RS", "PS", "ES") for bits in ("256", "384", "512")), "EdDSA"]
_FETCH_ERRORS = (jwt.PyJWKClientError, jwt.PyJWKSetError, OSError, ValueError, http.client.HTTPException)


class Issuer:
    """The identity provider that the settings name. It is first asked when the first token comes."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._tls = ssl.create_default_context(cafile=settings.oidc_ca)
        self._lock = threading.Lock()
        self._keys: jwt.PyJWKClient | None = None
        self._failure = ""
        self._next_try = 0.0

    def caller(self, token: str) -> Caller:
        """Whom a token stands for. Raises TokenError with what is wrong with it."""
        settings = self._settings
        try:
            key = self._key(jwt.get_unverified_header(token).get("kid", ""))
            claims = jwt.decode(
                token,
                key.key,
                _ALGORITHMS,
                issuer=settings.oidc_issuer,
                audience=settings.oidc_audience,
                leeway=LEEWAY,
                options={"require": ["exp", "iss", "aud", "sub"]},
            )
        except jwt.ExpiredSignatureError:
            raise TokenError("the token has expired. Get a new one.") from None
        except jwt.InvalidAudienceError:
            raise TokenError(f"the token is not for the audience {settings.oidc_audience}.") from None
        except jwt.InvalidIssuerError:
            raise TokenError(f"the token is not from the issuer {settings.oidc_issuer}.") from None
        except (jwt.PyJWTError, TypeError, ValueError) as error:  # the last two: a key of another kind
            raise TokenError(f"the token is not valid: {str(error)[:200].rstrip('.')}.") from None
        if not claims["sub"]:
            raise TokenError("the token names no user: its claim sub is empty.")
        roles = _names(claims, settings.oidc_roles_claim)
        role = max((role for role in Role if role.claimed_as in roles), default=Role.NONE)
        groups = _names(claims, settings.oidc_groups_claim)
        return Caller(claims["sub"], role, groups, expires=int(claims["exp"]) + LEEWAY)

    def _key(self, name: str) -> jwt.PyJWK:
        with self._lock:
            keys = self._published()
            if not any(key.key_id == name for key in keys) and time.monotonic() >= self._next_try:
                self._next_try = time.monotonic() + _PAUSE
                keys = self._fetch(refresh=True)
        if key := jwt.PyJWKClient.match_kid(keys, name):
            return key
        raise TokenError(f"the token's key {name[:70]!r} is not one that the issuer publishes.")

    def _published(self) -> list[jwt.PyJWK]:
        if self._failure and time.monotonic() < self._next_try:
            raise UnavailableError(self._failure)
        try:
            keys = self._fetch(refresh=False)
        except UnavailableError as error:
            self._failure, self._next_try = str(error), time.monotonic() + _PAUSE
            raise
        self._failure = ""
        return keys

    def _fetch(self, refresh: bool) -> list[jwt.PyJWK]:
        try:
            if self._keys is None:
                url = self._settings.oidc_jwks_url or self._discover()
                self._keys = jwt.PyJWKClient(
                    url, lifespan=_KEYS_KEPT, timeout=_TIMEOUT, ssl_context=self._tls
                )
            return self._keys.get_signing_keys(refresh)
        except _FETCH_ERRORS as error:
            raise UnavailableError(
                f"the signing keys of {self._settings.oidc_issuer} cannot be fetched: {error}. Check that "
                f"it is up, and the settings {PREFIX}OIDC_ISSUER, OIDC_JWKS_URL and OIDC_CA."
            ) from None

    def _discover(self) -> str:
        """The address of the keys, from the issuer's own description."""
        url = f"{str(self._settings.oidc_issuer).rstrip('/')}/.well-known/openid-configuration"
        with urllib.request.urlopen(url, timeout=_TIMEOUT, context=self._tls) as response:
            description, answered = json.load(response), response.url
        keys = description.get("jwks_uri") if isinstance(description, dict) else None
        if not (isinstance(keys, str) and is_private_address(keys) and is_private_address(answered)):
            raise ValueError(f"{url} names no jwks_uri that can be reached with https")
        return keys


def _names(claims: Mapping[str, Any], claim: str) -> tuple[str, ...]:
    """The texts in a claim, which may be nested as `realm_access.roles` is."""
    value: object = claims.get(claim)
    if value is None:
        value = claims
        for part in claim.split("."):
            value = value.get(part) if isinstance(value, dict) else None
    listed = value if isinstance(value, list) else [value]
    return tuple(dict.fromkeys(name for name in listed if isinstance(name, str) and name))
