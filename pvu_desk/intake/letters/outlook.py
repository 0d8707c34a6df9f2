"""Outlook's own files: a saved message (.msg), and winmail.dat."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from pvu_desk.intake.letters.messages import File, Message, decoded, internet_message, signed_content
from pvu_desk.intake.letters.rtf import rtf_text
from pvu_desk.intake.letters.text import html_text

if TYPE_CHECKING:
    from olefile import OleFileIO

_DELIVERY_TIME, _SUBMIT_TIME = 0x0E060040, 0x00390040  # Outlook's property tags
_WINMAIL_FILE, _WINMAIL_NAME, _WINMAIL_CONTENT, _WINMAIL_BODY = 0x9002, 0x8010, 0x800F, 0x800C


def outlook_message(file: "OleFileIO", folder: str = "") -> Message:
    def stream(name: str) -> bytes:
        return bytes(file.openstream(folder + name).read()) if file.exists(folder + name) else b""

    def text(tag: str, within: str = "") -> str:
        name = f"{within}__substg1.0_{tag}"
        wide = stream(f"{name}001F").decode("utf-16-le", "replace")
        return (wide or stream(f"{name}001E").decode("cp1252", "replace")).rstrip("\x00")

    # After a header, shorter in an attached message, each property is a tag, flags and an 8-byte value.
    properties = stream("__properties_version1.0")[24 if folder else 32 :]
    values = {tag: value for tag, _, value in struct.iter_unpack("<IIQ", properties[: len(properties) // 16 * 16])}
    sent, delivered = (
        datetime(1601, 1, 1, tzinfo=UTC) + timedelta(microseconds=values[tag] // 10) if values.get(tag) else None
        for tag in (_SUBMIT_TIME, _DELIVERY_TIME)
    )
    page = decoded(stream("__substg1.0_10130102")) or text("1013")
    body = html_text(page).strip() or _formatted_body(stream("__substg1.0_10090102")).strip() or text("1000")
    address = next((address for address in (text("5D01"), text("0C1F")) if "@" in address), "")
    recipients = (text(tag, f"{name}/") for name in _storages(file, folder, "__recip") for tag in ("39FE", "3003"))
    message = Message(
        sender=f"{text('0C1A')} <{address}>".strip() if address else text("0C1A"),
        subject=text("0037"),
        body=body,
        sent=sent or delivered,
        delivered=delivered,
        recipients=" ".join(recipients),
    )
    for storage in _storages(file, folder, "__attach"):
        within = f"{storage}/"
        name, content = text("3707", within) or text("3704", within), stream(f"{within}__substg1.0_37010102")
        if file.exists(inner := f"{folder}{within}__substg1.0_3701000D"):
            message.attached.append(outlook_message(file, f"{inner}/"))
        elif signed := content if text("370E", within) == "multipart/signed" else signed_content(content):
            unwrapped = internet_message(signed)
            message.body = unwrapped.body or message.body
            message.attached += unwrapped.attached
        else:
            message.attached.append(File(name or text("3001", within) or "Attachment", content))
    return message


def _storages(file: "OleFileIO", folder: str, prefix: str) -> list[str]:
    """The names of a message's own attachments or recipients."""
    paths = ("/".join(entry) for entry in file.listdir(storages=True))
    return sorted({path.removeprefix(folder).split("/")[0] for path in paths if path.startswith(folder + prefix)})


def _formatted_body(packed: bytes) -> str:
    """Outlook's plain copy of a message loses its tables and runs footnote marks into figures, so this comes first."""
    from compressed_rtf import decompress

    with suppress(Exception):  # the library raises no narrower kind, and the plain copy is still there
        return rtf_text(decompress(packed)) if packed else ""
    return ""


def winmail_files(content: bytes) -> Iterator[File]:
    """Outlook packs attachments into winmail.dat when it sends rich text."""
    at, name = 6, ""
    while at + 9 <= len(content):
        _, attribute, _, length = struct.unpack_from("<BHHI", content, at)
        value = content[at + 9 : at + 9 + length]
        at += 11 + length
        if attribute == _WINMAIL_FILE:
            name = ""
        elif attribute == _WINMAIL_NAME:
            name = value.decode("cp1252", "replace").rstrip("\x00")
        elif attribute == _WINMAIL_CONTENT:
            yield File(name or "Attachment", value)
        elif attribute == _WINMAIL_BODY:
            yield File("Message.txt", value)
