"""How an address is reached: on this machine, directly, or through a proxy."""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from delivery.errors import BadInput


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def proxy_for(host: str, port: int | None) -> str | None:
    """For HTTPS. httpx's own reading of the environment fails on settings meant for other programs."""
    from urllib.request import getproxies

    proxies = getproxies()
    proxy = proxies.get("https") or proxies.get("all")
    exempt = (exemption.strip().lower() for exemption in proxies.get("no", "").split(","))
    if (
        not proxy
        or is_loopback(host)
        or any(_covers(exemption, host.lower(), port) for exemption in exempt if exemption)
    ):
        return None
    proxy = proxy if "://" in proxy else f"http://{proxy}"
    with suppress(ValueError):
        parts = urlsplit(proxy)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return proxy
    # The message leaves the proxy out, since it may hold a password.
    raise BadInput(
        f"{'HTTPS_PROXY' if proxies.get('https') else 'ALL_PROXY'} is not an http:// or https:// proxy.",
        f"Set HTTPS_PROXY to one that is, or add {host} to NO_PROXY.",
    )


def _covers(exempt: str, host: str, port: int | None) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host) in ipaddress.ip_network(exempt.strip("[]"), strict=False)
    name = exempt.removesuffix(f":{port or 443}").lstrip("*.")
    return exempt == "*" or host == name or host.endswith(f".{name}")
