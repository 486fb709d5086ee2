"""Making a passkey and signing with one, through the `webauthn` library.

Every ceremony requires user verification: a PIN, a fingerprint or a face. A challenge is the hash of a text
that names its purpose, so a signature for one purpose is worthless for another.
"""

from collections.abc import Sequence
from hashlib import sha256
from typing import Any
from urllib.parse import urlsplit

import webauthn
from webauthn.helpers import base64url_to_bytes, bytes_to_base64url, options_to_json_dict
from webauthn.helpers.exceptions import WebAuthnException
from webauthn.helpers.structs import (
    AuthenticatorSelectionCriteria,
    PublicKeyCredentialDescriptor,
    ResidentKeyRequirement,
    UserVerificationRequirement,
)

from delivery.errors import Refused
from workflows.people.roster import Passkey, Person
from workflows.people.signatures import Assertion

_MALFORMED = WebAuthnException, ValueError, TypeError, LookupError
_PATIENCE_MILLISECONDS = 180_000


class NotVerified(Refused):
    def __init__(self, why: str) -> None:
        super().__init__(f"The passkey was not accepted. {why}", "Nothing was changed. Try again.")


def options_to_make(address: str, text: str, desk: str, person: Person) -> dict[str, Any]:
    """What a browser needs to make a passkey. It is discoverable, so that signing in asks for no name."""
    options = webauthn.generate_registration_options(
        rp_id=host_of(address),
        rp_name="Delivery desk",
        user_name=person.name,
        user_id=f"{desk}-{person.id}".encode(),
        challenge=_challenge(text),
        timeout=_PATIENCE_MILLISECONDS,
        authenticator_selection=AuthenticatorSelectionCriteria(
            resident_key=ResidentKeyRequirement.REQUIRED,
            user_verification=UserVerificationRequirement.REQUIRED,
        ),
        exclude_credentials=_descriptors(person.passkeys),
    )
    return options_to_json_dict(options)


def made(address: str, text: str, credential: dict[str, Any]) -> Passkey:
    try:
        verified = webauthn.verify_registration_response(
            credential=credential,
            expected_challenge=_challenge(text),
            expected_rp_id=host_of(address),
            expected_origin=address,
            require_user_verification=True,
        )
    except _MALFORMED as error:
        raise NotVerified(f"{error}.") from None
    return Passkey(
        id=bytes_to_base64url(verified.credential_id),
        public_key=bytes_to_base64url(verified.credential_public_key),
        host=host_of(address),
    )


def options_to_sign(address: str, text: str, passkeys: Sequence[Passkey] = ()) -> dict[str, Any]:
    options = webauthn.generate_authentication_options(
        rp_id=host_of(address),
        challenge=_challenge(text),
        timeout=_PATIENCE_MILLISECONDS,
        allow_credentials=_descriptors(passkeys),
        user_verification=UserVerificationRequirement.REQUIRED,
    )
    return options_to_json_dict(options)


def verify(address: str, text: str, assertion: Assertion, person: Person) -> None:
    """Raise unless one of this person's passkeys signed exactly this text, at this address.

    The authenticator's counter is not compared. Synced passkeys keep none, and audits check old signatures.
    A challenge works only once, and that is what stops a replay.
    """
    passkey = next((candidate for candidate in person.passkeys if candidate.id == assertion.passkey), None)
    if passkey is None:
        raise NotVerified(f"It is not one of {person.name}'s passkeys.")
    response = {
        "authenticatorData": assertion.authenticator_data,
        "clientDataJSON": assertion.client_data,
        "signature": assertion.signature,
    }
    try:
        webauthn.verify_authentication_response(
            credential={"id": passkey.id, "rawId": passkey.id, "type": "public-key", "response": response},
            expected_challenge=_challenge(text),
            expected_rp_id=host_of(address),
            expected_origin=address,
            credential_public_key=base64url_to_bytes(passkey.public_key),
            credential_current_sign_count=0,
            require_user_verification=True,
        )
    except _MALFORMED:
        raise NotVerified("Its signature is not of what the desk presented.") from None


def host_of(address: str) -> str:
    return urlsplit(address).hostname or ""


def _challenge(text: str) -> bytes:
    return sha256(text.encode()).digest()


def _descriptors(passkeys: Sequence[Passkey]) -> list[PublicKeyCredentialDescriptor]:
    return [PublicKeyCredentialDescriptor(id=base64url_to_bytes(passkey.id)) for passkey in passkeys]
