import email
import email.policy
import os
from pathlib import Path

import pytest
from PySide6.QtGui import QDesktopServices

from pvu_desk.office import emailing
from pvu_desk.office.issuing import issue_credits
from pvu_desk.records.kept import Notice
from pvu_desk.rules.credits.balances import ALL_TIME
from tests.support import AWKWARD_NAME, CO, D, bill, carrier, event, letter, pdf_text, sheet_values

OTHER = carrier(cic="0999", carrier=AWKWARD_NAME, email="Billing <a.b@example.com>; c@example.com\nBcc: nobody")


@pytest.fixture
def opened(monkeypatch, tmp_path):
    paths = []
    monkeypatch.setattr(emailing, "drafts_folder", lambda: tmp_path / "drafts")
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: paths.append(Path(url.toLocalFile())) or True)
    return paths


def read(path):
    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    assert (message["X-Unsent"], message["From"], message["Bcc"]) == ("1", None, None)
    return message, {each.get_filename(): each.get_content() for each in message.iter_attachments()}


def two_carriers(new_office):
    return new_office(OTHER, bill("2012-05"), bill("2012-05", cic="0999"), letter("2012-04-02"))


def test_reminders_open_as_one_draft_for_each_carrier(clerk, new_office, opened):
    clerk.open(two_carriers(new_office), "7/3/12")
    clerk.click("Remind them")
    clerk.click("Email all")
    (first, _), (second, files) = map(read, opened)
    assert (first["To"], second["To"]) == (None, "a.b@example.com, c@example.com")
    assert "CIC 0999" in second["Subject"] and AWKWARD_NAME in second.get_body().get_content()
    assert ["0999" in pdf_text(pdf) and "0288" not in pdf_text(pdf) for pdf in files.values()] == [True]
    assert "No email address is on file for Made-Up Long Distance (0288)" in clerk.reads()
    clerk.click("I have sent it")
    assert [each.mailed for each in clerk.office.book.all(Notice)] == [D("2012-07-03")] * 2


def test_an_email_does_not_stand_for_certified_mail(clerk, new_office, opened):
    clerk.open(new_office(letter("2012-04-02"), event("2012-05-01", "disputed", ground_data=True)), "5/1/12")
    clerk.go("mail").new()
    clerk.fill(clerk.top.form, cic="288", kind="dispute")
    clerk.click("Continue")
    clerk.click("Keep to print later")
    clerk.click("Email")
    assert "the original goes by certified mail" in read(opened[0])[0].get_body().get_content()
    assert "does not stand for certified mail" in clerk.reads()
    clerk.click("OK")
    assert clerk.office.book.all(Notice)[0].mailed is None


def test_each_memo_goes_to_its_own_carrier(clerk, new_office, opened):
    office = two_carriers(new_office)
    issue_credits(office, [(CO, "0288"), (CO, "0999")], ALL_TIME)
    clerk.open(office)
    clerk.go("credits", "Issued").issued.table.selectAll()
    clerk.click("Email")
    assert sorted((message["To"] or "", *files) for message, files in map(read, opened)) == [
        ("", "Credit memo No 1.pdf"),
        ("a.b@example.com, c@example.com", "Credit memo No 2.pdf"),
    ]


@pytest.mark.parametrize("for_carrier", [False, True])
def test_only_the_carriers_copy_of_a_schedule_is_addressed_to_it(clerk, new_office, opened, tmp_path, for_carrier):
    clerk.open(two_carriers(new_office))
    clerk.go("credits")
    clerk.click("Excel schedule")
    clerk.fill(clerk.top.form, cic="999")
    if for_carrier:
        clerk.click("The carrier's copy")
    clerk.click("Email")
    message, files = read(opened[0])
    (tmp_path / "sent.xlsx").write_bytes(*files.values())
    assert bool(message["To"]) is for_carrier is ("Books" not in sheet_values(tmp_path / "sent.xlsx"))


def test_with_no_mail_program_the_clerk_is_told_and_nothing_is_ticked(clerk, new_office, opened, monkeypatch):
    clerk.open(two_carriers(new_office), "7/3/12")
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: False)
    clerk.click("Save the schedule")
    clerk.click("Email")
    assert "No program on this computer opens" in clerk.reads() and not clerk.screen.checklist.steps[-1].done


def test_old_drafts_are_cleared_away(opened):
    draft = emailing.Email("CON", (), "Subject", "Text", {})
    old, recent = (emailing.write_drafts([draft])[0] for _ in range(2))
    os.utime(old, (86400, 86400))
    emailing.write_drafts([draft])
    assert (old.exists(), recent.exists()) == (False, True)
