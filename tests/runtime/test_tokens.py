"""Which tokens are accepted, and for whom they stand."""

import time
from contextlib import closing

import jwt
import pytest

from tests.issuer import AUDIENCE, Issuer, new_key
from wellfront.base.errors import DeniedError, InputError, TokenError, UnavailableError
from wellfront.model.users import STATIC_TOKEN, Caller, Owner, Role
from wellfront.runtime import oidc
from wellfront.runtime.access import Tokens
from wellfront.runtime.settings import Settings


@pytest.fixture
def issuer():
    with closing(Issuer()) as running:
        yield running


def checker(issuer, **settings):
    tokens = Tokens(Settings(token="static", oidc_issuer=issuer.url, oidc_audience=AUDIENCE, **settings))
    return lambda token: tokens.caller({"authorization": f"Bearer {token}"})


def test_a_token_gives_its_user_its_highest_role_and_its_groups(issuer):
    roles = ["wellfront-viewer", "wellfront-engineer", "admin"]
    caller = checker(issuer)(issuer.token("u1", roles=roles, groups=["north", "", 7, "south"]))
    assert (caller.user, caller.role, caller.groups) == ("u1", Role.ENGINEER, ("north", "south"))


def test_claims_may_be_nested_or_single_or_named_by_an_address(issuer):
    claims = {"realm_access": {"roles": ["wellfront-admin"]}, "https://example.org/team": "north"}
    check = checker(
        issuer, oidc_roles_claim="realm_access.roles", oidc_groups_claim="https://example.org/team"
    )
    caller = check(issuer.token(groups=["south"], **claims))
    assert (caller.role, caller.groups) == (Role.ADMIN, ("north",))


def test_the_static_token_needs_no_issuer(issuer):
    assert checker(issuer)("static") == STATIC_TOKEN
    assert issuer.requests == []


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"iss": "https://example.org"}, "not from the issuer"),
        ({"aud": "another"}, "not for the audience wellfront"),
        ({"exp": 1_700_000_000}, "has expired"),
        ({"nbf": 4_000_000_000}, "not yet valid"),
        ({"sub": ""}, "names no user"),
        *(({name: None}, f'missing the "{name}" claim') for name in ("exp", "iss", "aud", "sub")),
    ],
)
def test_a_token_with_a_wrong_claim_is_refused_with_the_reason(issuer, changed, words):
    with pytest.raises(TokenError, match=words):
        checker(issuer)(issuer.token(**changed))


def test_a_token_that_the_issuer_did_not_sign_is_refused(issuer):
    claims, named = issuer.claims(role="admin"), {"kid": "first"}
    head, _, signature = issuer.token().split(".")
    unsigned = [
        jwt.encode(claims, new_key(), "RS256", named),
        jwt.encode(claims, None, "none", named),
        jwt.encode(claims, "a shared secret that is long enough", "HS256", named),
        ".".join([head, issuer.token(role="admin").split(".")[1], signature]),
        "a.b.c",
        "é.é.é",
        "",
    ]
    check = checker(issuer)
    for token in unsigned:
        with pytest.raises(TokenError):
            check(token)


def test_a_new_key_is_accepted_at_once_and_a_withdrawn_one_no_longer(issuer):
    check, old = checker(issuer), issuer.token()
    check(old)
    issuer.keys = {"second": new_key()}
    assert check(issuer.token(key="second")).user == "user"
    with pytest.raises(TokenError, match="key 'first'"):
        check(old)


def test_a_withdrawn_key_lapses_even_if_no_new_one_is_used(issuer, monkeypatch):
    monkeypatch.setattr(oidc, "_KEYS_KEPT", 0.01)
    check, old = checker(issuer), issuer.token()
    check(old)
    issuer.keys = {"second": new_key()}
    time.sleep(0.02)
    with pytest.raises(TokenError, match="key 'first'"):
        check(old)


def test_unknown_keys_do_not_flood_the_issuer(issuer, monkeypatch):
    monkeypatch.setattr(oidc, "_PAUSE", 3600)
    check = checker(issuer, oidc_jwks_url=issuer.keys_url)
    for n in range(20):
        with pytest.raises(TokenError):
            check(jwt.encode(issuer.claims(), issuer.keys["first"], "RS256", {"kid": f"{n}"}))
    assert issuer.requests == ["/realm/keys"] * 2


def test_an_issuer_that_is_down_is_named_and_tried_again(issuer, monkeypatch):
    monkeypatch.setattr(oidc, "_PAUSE", 0)
    check, issuer.is_down = checker(issuer), True
    with pytest.raises(UnavailableError, match=f"keys of {issuer.url} cannot be fetched"):
        check(issuer.token())
    issuer.is_down = False
    check(issuer.token())
    issuer.is_down = True
    assert check(issuer.token()).user == "user"  # the keys are kept for a while


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"oidc_issuer": "https://example.org", "token": "t"}, "go together"),
        ({"oidc_issuer": "https://example.org", "oidc_audience": "a"}, "go together"),
        ({"oidc_issuer": "http://example.org", "oidc_audience": "a", "token": "t"}, "Give an https://"),
    ],
)
def test_settings_that_would_let_strangers_in_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        Settings(**settings).check_exposure()


def test_no_group_is_guessed_for_what_a_user_stores():
    assert Caller("u", Role.ENGINEER, ("north",)).as_owner() == Owner("u", "north")
    assert Caller("u", Role.ENGINEER, ("all", "north"), "north").as_owner() == Owner("u", "north")
    assert Caller("u", Role.ADMIN, ("all", "north")).as_owner() == Owner("u", "")
    with pytest.raises(InputError, match=r"WELLFRONT_GROUP.*Yours are all, north"):
        Caller("u", Role.ENGINEER, ("all", "north")).as_owner()
    with pytest.raises(DeniedError, match="no group 'south'"):
        Caller("u", Role.ENGINEER, ("north",), "south").as_owner()
    with pytest.raises(DeniedError, match="names none"):
        Caller("u", Role.ENGINEER).as_owner()
