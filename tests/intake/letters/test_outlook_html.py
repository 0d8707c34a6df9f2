"""A saved Outlook message reads as the same message does in an .eml file."""

import re

import compressed_rtf
import pytest

from pvu_desk.intake.letters.unpacking import unpack
from tests.intake.letters.test_letters import compound, mail, outlook_body

HEADER = r"{\rtf1\ansi\ansicpg1252\fromhtml1 \deff0{\fonttbl{\f0\fswiss\fcharset0 Arial;}{\f1\fcharset204 Arial;}}\uc1 "


def body(filename, content):
    return unpack(filename, content)[0].text.partition("\n\n")[2].strip()


def saved(rtf, plain="The plain copy"):
    return compound(outlook_body(plain) | {"__substg1.0_10090102": compressed_rtf.compress(rtf.encode())})


def wrapped(html):
    """As Outlook does it, with formatting for RTF readers between the tags."""
    tags = re.sub("<[^>]+>", lambda tag: rf"{{\*\htmltag64 {tag[0]}}}\htmlrtf {{\b 9\par}}\htmlrtf0 ", html)
    return HEADER + tags + "}"


@pytest.mark.parametrize(
    "html",
    [
        "<table><tr><td>State</td><td>PIU</td><td>PVU</td></tr><tr><td>WA</td><td>65%</td><td>25%</td></tr></table>",
        "<p>Originating PVU (%): 4<sup>1</sup></p>",
        "<p>PVU: <s>25%</s> 32% | PIU&nbsp;65% &amp; rising</p><blockquote>It was 20%.</blockquote>",
    ],
)
def test_the_page_inside_the_rtf_is_read(html):
    assert body("a.msg", saved(wrapped(html))) == body("a.eml", bytes(mail(body=html, subtype="html")))


@pytest.mark.parametrize(
    ("rtf", "expected"),
    [
        (r"Pe\'f1a \u8211?\htmlrtf\f1\htmlrtf0 \'c4", "Peña –Д"),
        (r"\u-10179?\u-8704? 5%", "😀 5%"),
        (r"{\*\mhtmltag84 <img src=x>}{\*\htmltag84 &lt;}\htmlrtf <\htmlrtf0 5", "<5"),
        (r"{\*\htmltag241 <style>p \{color: red\}</style>}{\htmlrtf hidden}shown", "shown"),
        (
            r'\htmlrtf {\field{\*\fldinst{HYPERLINK "x"}}{\fldrslt\ul \htmlrtf0 the study\htmlrtf }}\htmlrtf0',
            "the study",
        ),
    ],
)
def test_characters_and_what_is_only_for_rtf_readers(rtf, expected):
    assert body("a.msg", saved(HEADER + rtf + "}")) == expected


def test_a_message_written_as_rich_text_drops_its_footnote_marks_too():
    assert body("a.msg", saved(r"{\rtf1\ansi PVU: 4{\super 1}}", "PVU: 41")) == "PVU: 4"


def test_damaged_rtf_leaves_the_plain_copy():
    assert body("a.msg", compound(outlook_body("PVU: 4") | {"__substg1.0_10090102": b"damaged" * 9})) == "PVU: 4"
