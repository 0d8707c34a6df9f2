"""Mail: every notice as it was sent, and the proof that it arrived."""

from functools import partial

from pvu_desk.display import counted
from pvu_desk.gui.common.destinations import Destination
from pvu_desk.gui.common.document_viewer import preview_document, preview_pdf
from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.session import Session
from pvu_desk.gui.editing.record_dialog import edit_record, remove
from pvu_desk.gui.editing.record_list import needs_selection, record_cols
from pvu_desk.gui.editing.several_dialog import change_selected
from pvu_desk.gui.mail.new_notice_dialog import NewNoticeDialog
from pvu_desk.gui.notices.emailing import email_notices
from pvu_desk.gui.notices.notice_dialog import write_batch
from pvu_desk.gui.notices.wording_dialog import WordingDialog
from pvu_desk.gui.widgets.basics import STRETCH, button, column, menu_button, row
from pvu_desk.gui.widgets.prompts import guarded, present
from pvu_desk.gui.widgets.table import Col, DataTable
from pvu_desk.office.mail import mailing_list, mark_mailed
from pvu_desk.office.notices import BATCHES
from pvu_desk.office.offers import notices_in_tariff
from pvu_desk.office.paperwork import one_pdf
from pvu_desk.records.article import spaced_article
from pvu_desk.records.kept import NOTICE_KINDS, Notice
from pvu_desk.rules.statuses import notice_status

_MAIL_FIELDS = ("certified", "article", "article_unchecked", "mailed", "delivered", "returned", "receipt")


class MailScreen(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = self._make_table()
        self._mailed = button("Mark as mailed", self._mark_mailed)
        self._receipt = button("Show the receipt", lambda: preview_document(self, session, self.table.current.receipt))
        self._remove = button("Remove", lambda: remove(self, session, self.table.selected))
        show = button("Show and print…", self._show)
        email = button("Email…", lambda: email_notices(self, session, self.table.selected))
        record = button("Record delivery or return…", self._record_selected)
        needs_selection(self.table, show, email, record)
        self._batches = menu_button(
            "Write a batch", {f"{words}…": partial(write_batch, self, session, kind) for kind, words in BATCHES.items()}
        )
        self.setLayout(
            column(
                row(
                    button("Write a notice…", self.new, primary=True),
                    self._batches,
                    button(
                        "The day's mailing list…",
                        lambda: preview_pdf(
                            self,
                            session,
                            f"Mailing list {session.as_of}",
                            lambda: mailing_list(session.office, session.company),
                        ),
                    ),
                    button("Standard wording…", lambda: present(WordingDialog(self, session))),
                    STRETCH,
                    self.table.search_box(),
                ),
                (self.table, 1),
                row(show, email, self._mailed, record, self._receipt, self._remove, STRETCH),
            )
        )
        self.table.chosen.connect(self._follow_selection)
        self.table.opened.connect(guarded(self, self._show))

    def _make_table(self) -> DataTable:
        return DataTable(
            "notices",
            [
                *record_cols(self.session, "notices", ("number", "date", "company", "cic", "kind")),
                Col(
                    "Article number",
                    lambda notice: (
                        spaced_article(notice.article) or ("Needed" if notice.certified else "Not certified")
                    ),
                ),
                Col(
                    "Status",
                    lambda notice: notice_status(notice, self.session.as_of).words,
                    tone=lambda notice: notice_status(notice, self.session.as_of).tone,
                ),
            ],
            "No notices yet. Write one, or a batch.",
            key=lambda notice: notice.number,
        )

    def refresh(self) -> None:
        self.table.show_items(reversed(self.session.in_view(Notice)), self.session.needless_columns)
        self.table.ensure_selection()
        offered = notices_in_tariff(self.session.office, self.session.company)
        for kind, action in zip(BATCHES, self._batches.menu().actions(), strict=True):
            action.setVisible(kind in offered)

    def focus_on(self, destination: Destination) -> None:
        self.table.select(lambda notice: notice == destination)

    def new(self) -> None:
        present(NewNoticeDialog(self, self.session))

    def _follow_selection(self) -> None:
        notices = self.table.selected
        for action_button in (self._mailed, self._remove):
            action_button.setEnabled(bool(notices) and not any(notice.mailed for notice in notices))
        self._receipt.setEnabled(bool(notices and notices[0].receipt))

    def _show(self) -> None:
        notices, office = self.table.selected, self.session.office
        if len(notices) == 1:
            preview_document(self, self.session, notices[0].pdf)
        elif notices:
            preview_pdf(
                self,
                self.session,
                counted(len(notices), "notice"),
                lambda: one_pdf([office.content(notice.pdf) for notice in notices]),
            )

    def _record_selected(self) -> None:
        change_selected(self, self.session, self.table.selected, self._record, ("mailed", "delivered", "returned"))

    def _record(self, notice: Notice, **defaults: object) -> None:
        edit_record(
            self,
            self.session,
            "notices",
            notice,
            names=_MAIL_FIELDS,
            defaults=defaults,
            title=f"Notice {notice.number}: {NOTICE_KINDS[notice.kind]}",
        )

    def _mark_mailed(self) -> None:
        session, notices = self.session, self.table.selected
        if len(notices) == 1 and notices[0].certified and not notices[0].article:
            self._record(notices[0], mailed=session.as_of)
        else:
            session.act(
                self,
                lambda _: mark_mailed(session.office, notices, session.as_of),
                f"Marked {counted(len(notices), 'notice')} as mailed.",
            )
