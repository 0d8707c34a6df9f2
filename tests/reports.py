"""Made-up monthly reports of a billing system."""

from pvu_desk.rules.dates import add_months, month_end
from tests.support import D

HEADINGS = "CIC,Bill Date,From,To,Direction,MOU,Amount"
LETTER = "Made-Up Long Distance, CIC 0288\nApril 2, 2012\n\nOur terminating PVU factor is 40%.\n"
CALLS = "Call Date,CIC,Direction,Calling Number,Called Number,Minutes\n4/2/2012,0288,T,2065550100,3605550101,2\n"


def report(month, minutes=100_000, total=None, headings=HEADINGS):
    start = D(f"{month}-01")
    line = f"0288,{add_months(start, 1, 10)},{start},{month_end(start)},Terminating,{minutes},{minutes * 4 / 100:.2f}"
    return f"{headings}\n{line}\nTotal,,,,,{total or minutes},{(total or minutes) * 4 / 100:.2f}\n"


def write_files(folder, contents):
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder
