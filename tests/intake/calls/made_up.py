"""Made-up call records, in the layouts that switches write."""

CALLS = """date,cic,direction,calling,called,seconds,charge_number
2014-09-01,0288,terminating,2065550100,3605550101,61,
2014-09-14,0288,terminating,5095550100,3605550102,60,
2014-09-15,0288,terminating,2065550100,3605550102,30,
2014-09-16,0288,terminating,2125550100,3605550101,600,
2014-09-17,0288,terminating,,3605550103,120,
2014-09-18,0288,terminating,,3605550103,1,2065550100
2014-09-30,0288,originating,3605550101,8005550100,60,
2014-09-30,0288,originating,3605550109,2065550100,180,
"""
LINES = "number,from,to\n360-555-0101,,\n(360) 555-0101,1/1/14,\n3605550102,9/15/14,\n"
# Direction, calls, then intrastate, IP, unknown and interstate minutes, and calls without a number.
TOTALS = [("originating", 2, 3, 0, 1, 0, 0), ("terminating", 6, 3, 2, 3, 10, 1)]


def figures(tally):
    return [
        (
            total.direction,
            total.calls,
            total.intrastate_minutes,
            total.ip_minutes,
            total.unknown_minutes,
            total.interstate_minutes,
            total.unsignaled_calls,
        )
        for total in tally.totals
    ]


def calls(*durations, heading="duration", calling="2065550111", day="2014-09-01"):
    quoted = calling.replace('"', '""')
    rows = (f'{day},0288,T,"{quoted}",3605550101,"{duration}"\n' for duration in durations)
    return f"date,cic,direction,calling,called,{heading}\n{''.join(rows)}"


def asterisk(billsec=600, disposition="ANSWERED", more=""):
    return (
        '"","2065550111","3605550101","from-ixc","""Route 66"" <2065550111>","SIP/a-01","SIP/b-02","Dial","SIP/b,30",'
        f'"2014-09-01 10:00:00","","2014-09-01 10:10:45",{billsec + 45},{billsec},"{disposition}","BILLING"{more}\n'
    )


def freeswitch(billsec=600, cause="NORMAL_CLEARING"):
    return (
        '"Route 66","2065550111","3605550101","public","2014-09-01 10:00:00","","2014-09-01 10:10:45",'
        f'"{billsec + 45}","{billsec}","{cause}","a-b","","","PCMU","PCMU"\n'
    )


def emi(time="0010305", direction="2", calling="2065550111", called="3605550101"):
    return f"11010114090110{calling}00010{called}{direction}001700288{'0' * 11}{time}".ljust(210, "0") + "\r\n"
