"""Who may do what in a mock. Every token is derived from one secret, so the books store none."""

import hmac


def token(secret: str, registry: str, account: str) -> str:
    """The token of one account's holder in one registry."""
    return _signed(secret, f"holder\n{registry}\n{account}")


def admin_token(secret: str, registry: str) -> str:
    return _signed(secret, f"admin\n{registry}")


def matches(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(), expected.encode())


def _signed(secret: str, subject: str) -> str:
    return hmac.digest(secret.encode(), subject.encode(), "sha256").hex()
