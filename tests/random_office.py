"""A made-up office and changes to it, drawn from a seeded generator."""

from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from pvu_desk.office.entry_rules import APPLIES_FACTORS
from pvu_desk.records.facts import Event, Facility, Letter, Pvut, Rate, Usage
from pvu_desk.records.kept import Setting
from pvu_desk.records.tables import table_of
from pvu_desk.rules.dates import add_months
from tests.support import (
    CIC,
    DAKOTA,
    LEWIS,
    MCDANIEL,
    OHIO,
    bill,
    carrier,
    company,
    event,
    facility,
    letter,
    pvut,
    rate,
)

CICS = (CIC, "0555")
MONTHS = 10
_FACTORS = (0, 20, 25, 40, 60)
_BILLED = (None, 0, 10, 28, 40, 46)  # with a PVUT of 10, some of them are right
_STEPS = ("verification-requested", "disputed", "disputed", "audit-opened", "agreed", "audit-completed", "withdrawn")


class RandomOffice:
    def __init__(self, chance):
        self.chance = chance
        self.tariff = chance.choice([LEWIS, MCDANIEL, MCDANIEL, OHIO, DAKOTA])
        self.first_month = chance.choice([date(2012, 1, 1), date(2014, 1, 1), date(2025, 1, 1)])
        self.directions = ["terminating"] if self.first_month.year == 2012 else ["originating", "terminating"]

    def day(self, earliest=-2):
        """Half of them fall in an update window."""
        month = add_months(self.first_month, self.chance.randrange(earliest, MONTHS + 2))
        if self.chance.random() < 0.5:
            month = month.replace(month=month.month - (month.month - 1) % 3)
        return month + timedelta(self.chance.randrange(20))

    def as_of(self):
        return self.day(earliest=5)

    def records(self):
        chance = self.chance
        opening = chance.choice([None, add_months(self.first_month, 1), add_months(self.first_month, 2)])
        method = "factor" if self.tariff == OHIO else chance.choice(["factor", "factor", "call-detail"])
        limit = chance.choice([None, None, 3])
        records = [company(self.tariff, method=method, books_from=opening, back_billing_months=limit)]
        records += [carrier(cic=cic, carrier=f"Carrier {cic}") for cic in CICS]
        records += [rate(start=str(self.day()) if chance.random() < 0.1 else "2011-01-01")]
        records += [rate("100", "60", element="DS1", unit="month")]
        if chance.random() < 0.8:
            records.append(pvut())
        if opening:
            records.append(Setting(setting=APPLIES_FACTORS, value="yes"))
            records.append(replace(self.new(Letter), received=opening, standing=True))
        for cic in CICS:
            for direction in self.directions:
                billed = self._billed()
                for months in range(chance.randrange(MONTHS - 3, MONTHS + 1)):
                    billed = self._billed() if chance.random() < 0.2 else billed
                    month = f"{add_months(self.first_month, months):%Y-%m}"
                    records.append(bill(month, chance.randrange(10**5), direction, cic=cic, billed_pvu=billed))
        records += [self.new(kind) for kind in (Letter, Letter, Letter, Letter, Facility)]
        return list({(type(record), table_of(record).key(record)): record for record in records}.values())

    def new(self, kind):
        chance, day = self.chance, str(self.day())
        cic, factor = chance.choice(CICS), chance.choice(_FACTORS)
        direction = (
            self.directions[0] if self.tariff == MCDANIEL else "both" if self.tariff == DAKOTA else "terminating"
        )
        if kind is Letter:
            return letter("2062-01-10" if chance.random() < 0.05 else day, factor, direction, cic=cic)
        if kind is Usage:
            month = f"{self.day(earliest=MONTHS - 2):%Y-%m}"
            return bill(month, chance.randrange(10**5), self.directions[0], cic=cic, billed_pvu=self._billed())
        if kind is Facility:
            return facility(day[:7], cic=cic, billed_pvu=self._billed())
        if kind is Rate:
            return rate(f"0.0{chance.randrange(1, 9)}", start=day)
        if kind is Pvut:
            return pvut(factor, day)
        step = chance.choice(_STEPS)
        figure = factor if step in ("agreed", "audit-completed") else None
        return event(day, step, figure, cic=cic, direction=direction, statement="Our own records differ.")

    def changed(self, record):
        """With one value different, which may be a part of its key."""
        chance = self.chance
        values = {
            Letter: {"pvuc": chance.choice(_FACTORS), "received": self.day(), "cic": chance.choice(CICS)},
            Usage: {"intrastate_minutes": Decimal(chance.randrange(10**5)), "billed_pvu": self._billed()},
            Facility: {"quantity": Decimal(chance.randrange(1, 9)), "billed_pvu": self._billed()},
            Rate: {"intrastate": Decimal(chance.randrange(1, 9)) / 100, "start": self.day()},
            Pvut: {"pvut": chance.choice(_FACTORS), "start": self.day()},
            Event: {"date": self.day()},
        }[type(record)]
        name = chance.choice(list(values))
        return replace(record, **{name: values[name]})

    def _billed(self):
        share = self.chance.choice(_BILLED)
        return None if share is None else Decimal(share)
