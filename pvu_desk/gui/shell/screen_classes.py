"""Each screen's class. Its module is loaded only when asked for, to keep the start quick."""

from pvu_desk.gui.common.screen import Screen
from pvu_desk.gui.common.screen_names import ScreenName


def screen_class(name: ScreenName) -> type[Screen]:
    match name:
        case ScreenName.TODAY:
            from pvu_desk.gui.today.screen import TodayScreen

            return TodayScreen
        case ScreenName.CARRIERS:
            from pvu_desk.gui.carriers.screen import CarriersScreen

            return CarriersScreen
        case ScreenName.LETTERS:
            from pvu_desk.gui.letters.screen import LettersScreen

            return LettersScreen
        case ScreenName.DEADLINES:
            from pvu_desk.gui.deadlines.screen import DeadlinesScreen

            return DeadlinesScreen
        case ScreenName.BILLS:
            from pvu_desk.gui.bills.screen import BillsScreen

            return BillsScreen
        case ScreenName.CREDITS:
            from pvu_desk.gui.credits.screen import CreditsScreen

            return CreditsScreen
        case ScreenName.DISPUTES:
            from pvu_desk.gui.disputes.screen import DisputesScreen

            return DisputesScreen
        case ScreenName.MAIL:
            from pvu_desk.gui.mail.screen import MailScreen

            return MailScreen
        case ScreenName.CALLS:
            from pvu_desk.gui.calls.screen import CallsScreen

            return CallsScreen
        case ScreenName.COMPANY:
            from pvu_desk.gui.company.screen import CompanyScreen

            return CompanyScreen
        case ScreenName.HISTORY:
            from pvu_desk.gui.history.screen import HistoryScreen

            return HistoryScreen
