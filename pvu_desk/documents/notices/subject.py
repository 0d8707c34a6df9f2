"""What a notice is about, and the small pieces of prose that all kinds share."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from msgspec import Struct

from pvu_desk.display import long_date, percent
from pvu_desk.records.facts import Event
from pvu_desk.rules.account_figures import AccountFigures
from pvu_desk.rules.disputes.cases import Case
from pvu_desk.rules.factors.finder import Factor
from pvu_desk.rules.factors.formula import PvuFormula
from pvu_desk.rules.factors.history import FactorHistory
from pvu_desk.rules.reasons import Reason
from pvu_desk.tariffs.answers import usual_name
from pvu_desk.tariffs.terms import Terms
from pvu_desk.vocabulary import Direction

Facts = dict[str, str]
# The fact that follows the signature on a page of its own, and the word with which it starts.
ENCLOSURE = "Enclosure"
RESERVATION = (
    "We reserve all our rights under the tariff, including any right to correct your bills. This letter waives none."
)
NEW_FACTORS_WAIT = "A new factor that you send meanwhile will wait until the audit ends."


class Subject(Struct, frozen=True):
    figures: AccountFigures
    direction: Direction
    case: Case | None = None  # without one, the newest that fits the notice
    received: date | None = None  # the letter to acknowledge; without one, the newest
    study: int | None = None  # the call study to write about; without one, the newest
    contests: date | None = None  # the letter to dispute; without one, the last received
    grounds: str = ""
    over_limit_reason: str = ""
    amount: Decimal | None = None  # an audit's cost that is not on file
    claim: str = ""  # the reference of the claim to answer
    warnings: list[str] = []  # for the clerk, gathered while the notice is drafted
    requests: list[Event] = []  # for support, which the notice makes and which are not on file

    @property
    def day(self) -> date:
        return self.figures.as_of

    @property
    def terms(self) -> Terms:
        return self.figures.terms

    @property
    def history(self) -> FactorHistory:
        return self.figures.history(self.direction)

    def terms_on(self, day: date) -> Terms:
        """A step is judged by the tariff of its own day, whenever its notice is written."""
        return self.figures.account.tariff.on(day)

    def factor_for(self, bill_date: date) -> Factor:
        direction = Direction.TERMINATING if self.direction == Direction.BOTH else self.direction
        day = max(bill_date, self.figures.finder(direction).reach)
        return self.figures.finder(direction).on(day, day)

    def our_tariff(self, clause: str = "") -> str:
        """A citation that is only the company's name again is left out."""
        account = self.figures.account
        tariff = account.tariff
        if not tariff.revisions[0].is_issued_by(self.day):
            self.warn("Your tariff's VoIP sheets were issued after this letter's date, so it cites none of them.")
            return "the planned VoIP terms of our intrastate access tariff"
        citation = clause if tariff.citation == usual_name(account.company.company) else tariff.cite(clause)
        return f"our intrastate access tariff ({citation})" if citation else "our intrastate access tariff"

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def pvu_words(self, factor: Factor) -> str:
        """Every PVU in a notice is put in words here, so that none rests on a missing PVUT in silence."""
        name, words = factor.terms.pvut_name, percent(factor.pvu)
        if factor.lacks_pvut:
            words += f". We have no {name} on file for these bills, so it counts as 0%"
            self.warn(f"No {name} is on file for these bills, and the letter says so. Enter yours under Company first.")
        elif factor.uses_pvut:
            words += f", with our {name} of {factor.pvut}%"
        if factor.formula is PvuFormula.CALL_DETAIL:
            words += ". Minutes of our own IP end users all have interstate rates besides"
        return words


def common_facts(subject: Subject) -> Facts:
    account, terms = subject.figures.account, subject.terms
    carrier = account.carrier
    code = f"{'OCN' if carrier.cic == carrier.ocn else 'CIC'} {carrier.cic}"
    return {
        "company": account.company.company,
        "carrier": carrier.carrier,
        "account": code + (f", BAN {account.ban}" if account.ban else ""),
        "tariff": subject.our_tariff(),
        "direction": "" if subject.direction == Direction.BOTH else subject.direction,
        "pvuc_name": terms.pvuc_name,
        "pvut_name": terms.pvut_name,
        "date": long_date(subject.day),
    }


def cited(text: str, clause: str) -> str:
    """A sentence with its clause. Our readings are our own affair, and stay out of letters."""
    return f"{text.removesuffix('.')} ({clause})." if clause else text


def cited_reason(reason: Reason) -> str:
    return cited(reason.carrier_text or reason.text, reason.clause)


def must_satisfy(terms: Terms) -> str:
    if not terms.basis_must_satisfy:
        return ""
    return cited("The information behind the factor must be satisfactory to us.", terms.clause("basis_must_satisfy"))


def figure_table(*rows: tuple[str, str] | None) -> str:
    return "\n".join(f"{row[0]}\t{row[1]}" for row in rows if row and row[1])


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {' '.join(item.split())}" for item in items if item)
