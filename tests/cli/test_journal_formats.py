from pvu_desk.cli.main import main
from pvu_desk.office.issuing import issue_credits
from tests.support import CIC, CO, bill


def test_the_journal_for_quickbooks_online_is_a_csv_and_warns_of_account_numbers(new_office, tmp_path, capsys):
    office = new_office(bill("2012-02"), receivable_account="Accounts Receivable")
    issue_credits(office, [(CO, CIC)])
    command = ["journal", str(office.path), "--quickbooks-online", "--out"]
    assert main([*command, str(tmp_path / "j.iif")]) == 1 and "takes no IIF" in capsys.readouterr().err
    assert main([*command, str(tmp_path / "j.csv")]) == 0
    assert (tmp_path / "j.csv").read_text().startswith("Journal No,Journal Date,Account Name,Debits,Credits")
    said = capsys.readouterr().err
    assert "Revenue account: QuickBooks needs this account's name" in said and "Receivable account:" not in said
