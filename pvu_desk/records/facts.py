"""What the clerk enters: companies, carriers, factors, rates, bills and the steps of a dispute."""

from datetime import date as Date
from decimal import Decimal
from typing import Annotated as A

from msgspec import Struct

from pvu_desk.records.columns import Column, Kind
from pvu_desk.records.kinds import AgreementTerms, EventKind, Method, Unit
from pvu_desk.vocabulary import Direction, Service, Side

MINUTE_DIRECTIONS: dict[str, str] = {Direction.TERMINATING: "Terminating", Direction.ORIGINATING: "Originating"}
FACTOR_DIRECTIONS = MINUTE_DIRECTIONS | {Direction.BOTH: "Both directions"}
LETTER_DIRECTIONS = FACTOR_DIRECTIONS | {Direction.FACILITIES: "Facilities"}
SERVICES: dict[str, str] = {Service.ORDINARY: "Ordinary", Service.TOLL_FREE: "Toll-free"}
METHODS: dict[str, str] = {Method.FACTOR: "Factor method", Method.CALL_DETAIL: "Call-detail method"}
UNITS: dict[str, str] = {
    Unit.MINUTE: "Minute",
    Unit.HUNDRED_MINUTES: "100 minutes",
    Unit.MINUTE_MILE: "Minute-mile",
    Unit.MONTH: "Month",
}
AGREEMENT_TERMS: dict[str, str] = {
    AgreementTerms.FIXED_PVU: "A fixed PVU",
    AgreementTerms.OWN_RATES: "Its own rates",
    AgreementTerms.NO_PVU: "No PVU",
}
SIDES: dict[str, str] = {Side.CARRIER: "The carrier's factor", Side.COMPANY: "Our own factor"}

EVENTS: dict[str, str] = {
    EventKind.VERIFICATION_REQUESTED: "Support requested",
    EventKind.VERIFICATION_ANSWERED: "Support supplied",
    EventKind.VERIFICATION_CLOSED: "Verification finished",
    EventKind.DISPUTED: "Disputed",
    EventKind.AUDIT_OPENED: "Audit opened",
    EventKind.AUDIT_ANSWERED: "Audit notice answered",
    EventKind.RECORDS_INADEQUATE: "Records found inadequate",
    EventKind.AUDIT_COMPLETED: "Audit completed",
    EventKind.AGREED: "Factor agreed",
    EventKind.WITHDRAWN: "Dispute withdrawn",
    EventKind.FACTOR_WITHDRAWN: "Contested factor taken back",
    EventKind.COST_BILLED: "Audit cost billed",
    EventKind.COST_PAID: "Audit cost paid",
}

_DIRECTION_HELP = "Terminating calls come in to your customers; originating calls go out from them."
CompanyName = A[str, Column(Kind.COMPANY, "Company")]
Cic = A[str, Column(Kind.CARRIER, "Carrier")]
Start = A[Date, Column(Kind.DATE, "From", name="from")]
End = A[Date, Column(Kind.DATE, "To", "The last day counts.", name="to")]
BillDate = A[Date, Column(Kind.DATE, "Bill date")]
Address = A[str, Column(Kind.TEXT, "Address")]
City = A[str, Column(Kind.TEXT, "City")]
State = A[str, Column(Kind.TEXT, "State")]
Zip = A[str, Column(Kind.ZIP, "ZIP")]
Ocn = A[str, Column(Kind.CODE, "OCN", "Operating Company Number.")]
Piu = A[Decimal | None, Column(Kind.PERCENT, "PIU", "Percent interstate usage. Blank is 0.")]
BilledPvu = A[Decimal | None, Column(Kind.PERCENT, "PVU as billed", "0 if all was billed at intrastate rates.")]
LetterDirection = A[Direction, Column(Kind.CHOICE, "Direction", _DIRECTION_HELP, LETTER_DIRECTIONS)]
FactorDirection = A[Direction, Column(Kind.CHOICE, "Direction", _DIRECTION_HELP, FACTOR_DIRECTIONS)]
MinuteDirection = A[Direction, Column(Kind.CHOICE, "Direction", _DIRECTION_HELP, MINUTE_DIRECTIONS)]
ServiceOfCalls = A[Service, Column(Kind.CHOICE, "Service", choices=SERVICES)]
Route = A[str, Column(Kind.TEXT, "Route", "Only where the rate differs by end office or mileage.")]
Ban = A[str, Column(Kind.TEXT, "BAN", "Billing account number.")]
Invoice = A[str, Column(Kind.TEXT, "Invoice number")]
Phone = A[str, Column(Kind.TEXT, "Phone")]
Email = A[str, Column(Kind.TEXT, "Email")]


class Record(Struct, frozen=True, gc=False):
    """A row of one of the office's tables. Records have no ids: their key columns name them."""


class Company(Record, frozen=True):
    """A telephone company whose access bills the office prepares, under one tariff."""

    company: A[str, Column(Kind.TEXT, "Company name")]
    tariff: A[str, Column(Kind.TARIFF, "Tariff")]
    method: A[
        Method,
        Column(
            Kind.CHOICE, "Method", "Call detail only if your bills list your own IP customers' minutes apart.", METHODS
        ),
    ]
    bill_day: A[int, Column(Kind.COUNT, "Bill day", "The day of the month on access bills.", bounds=(1, 31))]
    address: Address = ""
    city: City = ""
    state: State = ""
    zip: Zip = ""
    ocn: Ocn = ""
    phone: Phone = ""
    email: Email = ""
    signer: A[str, Column(Kind.TEXT, "Signer")] = ""
    signer_title: A[str, Column(Kind.TEXT, "Signer's title")] = ""
    logo: A[str, Column(Kind.FILE, "Logo", "A PNG or JPEG picture.")] = ""
    preprinted: A[bool, Column(Kind.FLAG, "Our paper has a pre-printed letterhead")] = False
    address_right: A[
        Decimal | None, Column(Kind.SIGNED, "Move address right", "Inches; negative moves it left.", bounds=(-1, 1))
    ] = None
    address_down: A[
        Decimal | None, Column(Kind.SIGNED, "Move address down", "Inches; negative moves it up.", bounds=(-1, 1))
    ] = None
    short_window: A[bool, Column(Kind.FLAG, "Update windows close on the 15th, not the 16th")] = False
    later_reach: A[bool, Column(Kind.FLAG, "Use the later reach date for a factor added by revision")] = False
    later_default: A[bool, Column(Kind.FLAG, "The default starts on the tariff's effective date")] = False
    round_pvu: A[bool, Column(Kind.FLAG, "Round the PVU to a whole percent")] = False
    rolling_year: A[bool, Column(Kind.FLAG, "Yearly limits count any 12 months")] = False
    lower_rate: A[bool, Column(Kind.FLAG, "Use the lower rate where the interstate rate is higher")] = False
    back_billing_months: A[
        int | None,
        Column(Kind.COUNT, "Back-billing limit", "Months. Older charges are shown but not issued.", bounds=(0, 240)),
    ] = None
    revenue_account: A[str, Column(Kind.TEXT, "Revenue account", "Ask your accountant before changing it.")] = "5082"
    receivable_account: A[str, Column(Kind.TEXT, "Receivable account")] = "1170"
    books_from: A[
        Date | None, Column(Kind.DATE, "Books open", "Nothing is due on bills dated before it. Blank is all time.")
    ] = None

    @property
    def opening(self) -> Date:
        return self.books_from or Date.min


class Carrier(Record, frozen=True):
    """A long-distance or VoIP carrier that is billed for access: the tariff's “customer”."""

    cic: A[str, Column(Kind.CODE, "CIC", "Carrier Identification Code. Blank if known by OCN alone.")]
    carrier: A[str, Column(Kind.TEXT, "Carrier name")]
    ocn: Ocn = ""
    acna: A[str, Column(Kind.TEXT, "ACNA")] = ""
    ban: Ban = ""
    attention: A[str, Column(Kind.TEXT, "Attention")] = ""
    address: Address = ""
    city: City = ""
    state: State = ""
    zip: Zip = ""
    email: Email = ""
    phone: Phone = ""
    former_cics: A[str, Column(Kind.TEXT, "Other CICs", "Codes that stand for it in files, with spaces between.")] = ""

    @property
    def label(self) -> str:
        return f"{self.carrier} ({self.cic})"


class BillingAccount(Record, frozen=True):
    """What is particular to one carrier's account with one company."""

    company: CompanyName
    cic: Cic
    ban: A[str, Column(Kind.TEXT, "BAN", "Blank for the one in the carrier's own details.")] = ""
    no_factor: A[bool, Column(Kind.FLAG, "It never reported a factor, though bills show a VoIP share")] = False


class Pvut(Record, frozen=True):
    """The company's own VoIP factor, from a bill date on."""

    company: CompanyName
    direction: FactorDirection
    start: A[Date, Column(Kind.DATE, "From", "Applies to bills dated from this day.", name="from")]
    pvut: A[int, Column(Kind.WHOLE_PERCENT, "PVUT", "The share of minutes that are VoIP at your end.")]
    cic: A[str, Column(Kind.CARRIER, "Carrier", "Blank for every carrier.")] = ""
    basis: A[str, Column(Kind.TEXT, "Basis", "Carriers see it in the notice of your factor.")] = ""
    study: A[int | None, Column(Kind.COUNT, "Call study")] = None


class Rate(Record, frozen=True):
    """One element's intrastate and interstate prices. The VoIP share is credited the difference."""

    company: CompanyName
    direction: FactorDirection
    element: A[str, Column(Kind.TEXT, "Element", "Local switching, for example.")]
    unit: A[Unit, Column(Kind.CHOICE, "Per", choices=UNITS)]
    start: A[Date, Column(Kind.DATE, "From", "Applies to usage from this day.", name="from")]
    intrastate: A[Decimal, Column(Kind.RATE, "Intrastate rate")]
    interstate: A[Decimal, Column(Kind.RATE, "Interstate rate")]
    miles: A[Decimal | None, Column(Kind.QUANTITY, "Miles", "Only for a rate per minute-mile.")] = None
    cic: A[str, Column(Kind.CARRIER, "Carrier", "Only for a rate under an interconnection agreement.")] = ""
    service: ServiceOfCalls = Service.ORDINARY
    route: Route = ""
    end: A[Date | None, Column(Kind.DATE, "To", "Only for an element that is no longer billed.", name="to")] = None
    resembles: A[
        str, Column(Kind.TEXT, "Looks like", "Another element. While this is filled, the rate is held back.")
    ] = ""


class Letter(Record, frozen=True):
    """A carrier's report of its VoIP factor (PVUC), or the factor in use when the books opened."""

    company: CompanyName
    cic: Cic
    direction: LetterDirection
    received: A[Date, Column(Kind.DATE, "Received")]
    pvuc: A[int, Column(Kind.WHOLE_PERCENT, "PVUC", "The carrier's VoIP share, a whole percentage.")]
    sent: A[Date | None, Column(Kind.DATE, "Sent", "The postmark or the letter's own date.")] = None
    basis: A[str, Column(Kind.TEXT, "Basis", "Form 477, a traffic study or call detail.")] = ""
    piu: A[Decimal | None, Column(Kind.PERCENT, "PIU", "If the letter reports one.")] = None
    data_through: A[Date | None, Column(Kind.DATE, "Data through", "The last day of the data behind it.")] = None
    support: A[bool, Column(Kind.FLAG, "Support came with the letter")] = False
    explanation: A[str, Column(Kind.TEXT, "Carrier's reason for a change")] = ""
    accept_from: A[Date | None, Column(Kind.DATE, "Accept from bill dated", "Overrides the tariff's window.")] = None
    corrects: A[Date | None, Column(Kind.DATE, "Corrects letter received", "Takes that letter's place.")] = None
    reason: A[str, Column(Kind.TEXT, "Reason for override")] = ""
    document: A[str, Column(Kind.FILE, "The letter")] = ""
    standing: A[bool, Column(Kind.FLAG, "In use when the books opened")] = False

    @property
    def is_from_bills(self) -> bool:
        """An opening factor with a first bill: billing changed to it then, and no letter is on file."""
        return self.standing and self.accept_from is not None

    def gives_way_to(self, record: Record) -> bool:
        """A real letter takes the place of a factor that was worked back from the bill of the same day."""
        return self.is_from_bills and isinstance(record, Letter) and not record.standing


class Usage(Record, frozen=True):
    """Minutes on a bill: those of one rate element, or those to which every element applies."""

    company: CompanyName
    cic: Cic
    direction: MinuteDirection
    bill_date: BillDate
    start: Start
    end: End
    intrastate_minutes: A[
        Decimal, Column(Kind.QUANTITY, "Intrastate minutes", "VoIP and IP minutes included.", signed=True)
    ]
    unknown_minutes: A[
        Decimal | None, Column(Kind.QUANTITY, "Unknown minutes", "Of unknown jurisdiction.", signed=True)
    ] = None
    piu: Piu = None
    ip_minutes: A[Decimal | None, Column(Kind.QUANTITY, "IP minutes", "Of your own IP customers.", signed=True)] = None
    billed_pvu: BilledPvu = None
    study: A[int | None, Column(Kind.COUNT, "Call study")] = None
    service: ServiceOfCalls = Service.ORDINARY
    element: A[str, Column(Kind.TEXT, "Element", "Blank if every element applies to these minutes.")] = ""
    route: Route = ""
    billed_voip_minutes: A[
        Decimal | None, Column(Kind.QUANTITY, "VoIP minutes as billed", "Instead of the PVU as billed.", signed=True)
    ] = None
    end_offices: A[
        int | None, Column(Kind.COUNT, "End offices", "How many are added into this row. Blank is 1.", bounds=(1, 9999))
    ] = None
    correction: A[bool, Column(Kind.FLAG, "It corrects an earlier bill, and its minutes may be negative")] = False
    invoice: Invoice = ""

    @property
    def apart_from_carrier(self) -> tuple[object, ...]:
        """Alike for the same minutes under two CICs."""
        return self.company, self.direction, self.start, self.end, self.service, self.element, self.intrastate_minutes


class Facility(Record, frozen=True):
    """A dedicated facility on a bill, charged by the month."""

    company: CompanyName
    cic: Cic
    bill_date: BillDate
    start: Start
    end: End
    element: A[str, Column(Kind.TEXT, "Element", "As it is named in your monthly rates.")]
    quantity: A[Decimal, Column(Kind.QUANTITY, "Quantity")]
    piu: Piu = None
    billed_pvu: BilledPvu = None
    invoice: Invoice = ""

    @property
    def direction(self) -> Direction:
        return Direction.FACILITIES

    @property
    def service(self) -> Service:
        return Service.ORDINARY

    @property
    def route(self) -> str:
        return ""

    @property
    def correction(self) -> bool:
        return False


class Agreement(Record, frozen=True):
    """An interconnection agreement, which takes the tariff's place while it runs."""

    company: CompanyName
    cic: Cic
    direction: LetterDirection
    start: A[Date, Column(Kind.DATE, "From", "Applies to usage from this day.", name="from")]
    terms: A[
        AgreementTerms,
        Column(Kind.CHOICE, "It sets", "Its own rates go under Rates, with the carrier.", AGREEMENT_TERMS),
    ]
    end: A[Date | None, Column(Kind.DATE, "To", "Blank while it runs.", name="to")] = None
    pvu: A[Decimal | None, Column(Kind.PERCENT, "Fixed PVU")] = None
    reference: A[str, Column(Kind.TEXT, "Reference", "Its title or docket.")] = ""

    def covers(self, direction: Direction, day: Date) -> bool:
        return self.direction in (direction, Direction.BOTH) and self.start <= day <= (self.end or Date.max)


class Event(Record, frozen=True):
    """A step in a verification, dispute or audit."""

    company: CompanyName
    cic: Cic
    direction: LetterDirection
    date: A[Date, Column(Kind.DATE, "Date")]
    event: A[EventKind, Column(Kind.CHOICE, "Step", choices=EVENTS)]
    pvuc: A[int | None, Column(Kind.WHOLE_PERCENT, "Factor", "The figure agreed or audited, not the combined PVU.")] = (
        None
    )
    retroactive: A[bool, Column(Kind.FLAG, "Apply it from the start of the quarter")] = False
    independent: A[bool, Column(Kind.FLAG, "The auditor is independent")] = False
    auditor_requested: A[bool, Column(Kind.FLAG, "The audited side asked for that auditor")] = False
    side: A[Side, Column(Kind.CHOICE, "In question", choices=SIDES)] = Side.CARRIER
    contests: A[Date | None, Column(Kind.DATE, "Contested letter", "Only when two disputes are open.")] = None
    ground_data: A[bool, Column(Kind.FLAG, "Ground: the data supplied")] = False
    ground_market: A[bool, Column(Kind.FLAG, "Ground: market data, such as FCC Form 477")] = False
    amount: A[Decimal | None, Column(Kind.MONEY, "Audit cost")] = None
    note: A[str, Column(Kind.NOTE, "Our own note", "The carrier never sees it.")] = ""
    over_limit_reason: A[str, Column(Kind.TEXT, "Reason for passing the yearly limit")] = ""
    statement: A[str, Column(Kind.NOTE, "For the carrier", "Printed in the notice.")] = ""


class Claim(Record, frozen=True):
    """A carrier's complaint that some of our bills have the wrong factor. It often withholds that much."""

    company: CompanyName
    cic: Cic
    claim: A[str, Column(Kind.TEXT, "Claim reference", "The carrier's own number for it.")]
    received: A[Date, Column(Kind.DATE, "Received")]
    first_bill: A[Date, Column(Kind.DATE, "First bill", "The date of the first bill that it is about.")]
    last_bill: A[Date, Column(Kind.DATE, "Last bill", "The same date, if it is about one bill.")]
    claimed: A[Decimal, Column(Kind.MONEY, "Amount claimed")]
    withheld: A[Decimal | None, Column(Kind.MONEY, "Amount withheld", "Kept back from its payment.")] = None
    answer_by: A[Date | None, Column(Kind.DATE, "Answer by", "Blank allows 30 days.")] = None
    answered: A[Date | None, Column(Kind.DATE, "Answered", "Filled in when you keep the answer.")] = None
    closed: A[Date | None, Column(Kind.DATE, "Closed", "When it was paid or given up.")] = None
    note: A[str, Column(Kind.NOTE, "Our own note", "The carrier never sees it.")] = ""
    document: A[str, Column(Kind.FILE, "The claim")] = ""


Billed = Usage | Facility
