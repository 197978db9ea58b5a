"""Plausible values, by the name of what takes them."""

from __future__ import annotations

import re
from uuid import UUID

UNKNOWN_ID = 999999
UNKNOWN_UUID = UUID("123e4567-e89b-42d3-a456-426614174000")

# By a word of the name: the text that is stored, and the text that a call brings.
TEXTS = [
    ("email", "ada@example.com", "grace@example.com"),
    ("url|link|website", "https://example.com/old", "https://example.com/new"),
    ("password", "old-password-1", "new-password-2"),
    ("slug", "first-post", "second-post"),
    ("phone", "+15550100", "+15550101"),
    ("ip|addr", "192.0.2.1", "192.0.2.2"),
    ("tz|timezone", "Europe/Riga", "Europe/Paris"),
    ("username|login", "ada", "grace"),
    ("tags?", "red green", "red"),
    ("title|subject", "First title", "Second title"),
    ("desc|description|body|text|message|comment|content|notes?", "Some words", "Other words"),
    ("name", "Ada", "Grace"),
    ("scheme", "http", "https"),
    ("methods?", "GET", "POST"),
    ("ua|agent", "curl/7.0", "curl/8.0"),
    ("currency", "EUR", "USD"),
    ("schedule|cron", "0 9 * * *", "0 18 * * *"),
]


def sample_text(name: str, form: str, *, is_stored: bool) -> str:
    """`form` is what the field's class says, such as `EmailStr`."""
    words = re.findall(r"[a-z]+", re.sub(r"(?=[A-Z])", " ", f"{form} {name}").lower())
    for pattern, stored, brought in TEXTS:
        if any(re.fullmatch(pattern, word) for word in words):
            return stored if is_stored else brought
    return f"{'old' if is_stored else 'new'}-{name.replace('_', '-').lower()}"


def sample_numbers(name: str, *, is_stored: bool) -> list[int]:
    """What is stored is more than a call takes away."""
    if re.search(r"(^|_)(id|pk)$", name):
        return [UNKNOWN_ID]
    if re.search(r"(^|_)(n|page|skip|offset|months|version)$", name):
        return [1, 0]
    return [100, 0] if is_stored else [30, 0]
