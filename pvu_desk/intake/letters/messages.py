"""Email messages, as they travel and as mail programs save them (.eml)."""

import email
import email.policy
from base64 import b64decode
from contextlib import suppress
from datetime import UTC, datetime
from email.message import EmailMessage
from email.utils import parsedate_to_datetime
from mimetypes import guess_extension

from msgspec import Struct

from pvu_desk.intake.files.opening import encoding_of
from pvu_desk.intake.letters.text import html_text

_SIGNED_DATA = bytes.fromhex("2a864886f70d010702")  # its object identifier


class File(Struct, frozen=True):
    name: str
    content: bytes


class Message(Struct):
    sender: str = ""
    subject: str = ""
    body: str = ""
    sent: datetime | None = None
    delivered: datetime | None = None
    attached: list["File | Message"] = []
    recipients: str = ""


def internet_message(content: bytes) -> Message:
    return _from_mime(_parsed(content))


def _parsed(content: bytes) -> EmailMessage:
    if encoding_of(content).startswith(("utf-16", "utf-8-sig")):  # saved again by a text editor
        content = content.decode(encoding_of(content), "replace").encode()
    return email.message_from_bytes(content.lstrip(), _class=EmailMessage, policy=email.policy.default)


def _from_mime(mime: EmailMessage) -> Message:
    headers = {name.lower(): str(value) for name, value in reversed(list(mime.raw_items()))}
    message = Message(
        _header(mime, "from"),
        _header(mime, "subject"),
        recipients=_header(mime, "to"),
        sent=_moment(headers.get("date", "")),
        delivered=_moment(headers.get("received", "").rpartition(";")[2]),
    )
    _add_part(mime, message)
    return message


def _header(mime: EmailMessage, name: str) -> str:
    try:
        return str(mime[name] or "")
    except (ValueError, IndexError, AttributeError):  # the parser's own failures on a malformed address
        return ""


def _moment(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text.strip())
    except ValueError:
        return None
    return moment.replace(tzinfo=UTC) if "-0000" in text else moment


def _add_part(part: EmailMessage, message: Message) -> None:
    """Adds a MIME part to the message's body or to its attachments."""
    kind, name = part.get_content_type(), part.get_filename() or ""
    inner = [child for child in part.get_payload() if isinstance(child, EmailMessage)] if part.is_multipart() else []
    payload = part.get_payload(decode=True)
    content = payload if isinstance(payload, bytes) else b""
    if kind == "message/rfc822" and inner:
        message.attached.append(_enclosed(part, inner[0]))
    elif kind == "multipart/alternative":
        versions = [Message() for _ in inner]
        for child, version in zip(inner, versions, strict=True):
            _add_part(child, version)
            message.attached += version.attached
        # The last version is the one that the sender saw, and it keeps tables whole.
        message.body += next((version.body for version in reversed(versions) if version.body.strip()), "")
    elif inner:
        for child in inner:
            _add_part(child, message)
    elif kind in ("text/plain", "text/html") and not name and not part.is_attachment():
        text = decoded(content, part.get_content_charset())
        message.body += (html_text(text) if kind == "text/html" else text) + "\n"
    elif signed := signed_content(content):
        _add_part(_parsed(signed), message)
    else:
        suffix = ".p7m" if "pkcs7-mime" in kind else ".p7s" if "signature" in kind else guess_extension(kind) or ""
        message.attached.append(File(name or f"Attachment{suffix}", content))


def _enclosed(part: EmailMessage, inner: EmailMessage) -> Message:
    """Some programs encode an attached message, though the standard forbids it."""
    if str(part["content-transfer-encoding"]).lower() == "base64" and not inner.keys():
        return internet_message(b64decode(str(inner.get_payload())))
    return _from_mime(inner)


def decoded(content: bytes, charset: str | None = None) -> str:
    with suppress(LookupError, UnicodeError):
        if charset:
            return content.decode("cp1252" if charset == "iso-8859-1" else charset)
    return content.decode(encoding_of(content), "replace")


def signed_content(content: bytes) -> bytes:
    """The message inside a signature that wraps it (smime.p7m); nothing for any other file."""
    if _SIGNED_DATA not in content[:20]:
        return b""
    found, at = b"", 0
    with suppress(IndexError):
        while True:
            tag, length = content[at : at + 2][0], content[at + 1]
            at += 2
            if length > 0x80:
                size = length - 0x80
                length = int.from_bytes(content[at : at + size])
                at += size
            if tag == 0x04:
                found += content[at : at + length]
            elif found or (tag == 0x02 and at > 40):  # the certificates follow the content
                break
            if not tag & 0x20:
                at += length
    return found
