import io
import re
import struct
import zipfile
from datetime import date

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.style import Style, TableProperties
from odf.table import Table, TableCell, TableRow
from odf.text import P

from pvu_desk.intake.files import marks
from pvu_desk.intake.files.cells import UNSTORED_FORMULA
from pvu_desk.intake.files.opening import decode
from pvu_desk.intake.files.sheets import read_sheets
from pvu_desk.problems import Refusal

SEEN = [["CIC", "PVU", "Minutes"], ["288", "40%", "#N/A"], ["288", "0.4", "1234.5"]]
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


@pytest.fixture
def read(tmp_path):
    def run(content):
        (tmp_path / "report.xls").write_bytes(content.encode() if isinstance(content, str) else content)
        return [sheet.rows for sheet in read_sheets(tmp_path / "report.xls")]

    return run


def zipped(parts):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def xlsx(*edits, cells=()):
    """Each edit is a pattern and its replacement, in every part."""
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in (SEEN[0], [288, 0.4, "#N/A"], [None, 0.4, 1234.5]):
        sheet.append(row)
    sheet["B2"].number_format, sheet["B3"].number_format = "0.0%", '0.0"%"'
    sheet.merge_cells("A2:A3")
    for address, value in cells:
        sheet[address] = value
    workbook.create_sheet("Draft").append(["x"])
    workbook["Draft"].sheet_state = "hidden"
    workbook.save(saved := io.BytesIO())
    archive = zipfile.ZipFile(saved)
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for edit in edits:
        assert any(re.search(edit[0], text) for text in parts.values())
        parts = {name: re.sub(*edit, text) for name, text in parts.items()}
    return zipped(parts)


def record(kind, body=b""):
    return (bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind >> 7])) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb():
    def cell(column, value):
        if isinstance(value, str):
            return record(6, struct.pack("<II", column, 0) + wide(value))
        if value is None:
            return record(3, struct.pack("<IIB", column, 0, 42))
        return record(5, struct.pack("<IId", column, value[1], value[0]))

    rows = [dict(enumerate(SEEN[0])), {0: (288, 0), 1: (0.4, 1), 2: None}, {1: (0.4, 0), 2: (1234.5, 0)}]
    cells = b"".join(
        record(0, struct.pack("<I13x", index)) + b"".join(cell(*pair) for pair in row.items())
        for index, row in enumerate(rows)
    )
    sheet = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 2)) + record(145) + cells + record(146)
    sheet += record(177, struct.pack("<I", 1)) + record(176, struct.pack("<4I", 1, 2, 0, 0)) + record(178) + record(130)
    sheets = b"".join(record(156, struct.pack("<II", n, n + 1) + wide(f"rId{n}") + wide(f"S{n}")) for n in (0, 1))
    styles = b"".join(record(47, struct.pack("<HH12x", 0, number)) for number in (0, 9))
    related = "".join(
        f'<Relationship Id="rId{n}" Type="{RELATIONS}/worksheet" Target="worksheets/sheet{n}.bin"/>' for n in (0, 1)
    )
    package = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>'
    return zipped(
        {
            "_rels/.rels": package.format(
                f'<Relationship Id="rId1" Type="{RELATIONS}/officeDocument" Target="xl/workbook.bin"/>'
            ),
            "xl/workbook.bin": record(131) + record(143) + sheets + record(144) + record(157, bytes(26)) + record(132),
            "xl/_rels/workbook.bin.rels": package.format(related),
            "xl/styles.bin": record(278) + record(617, struct.pack("<I", 2)) + styles + record(618) + record(279),
            "xl/worksheets/sheet0.bin": sheet,
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


HTML = """<html><head><title>Report</title><style>td {color: red}</style></head><body><TABLE>
<tr><th>CIC<th><b>PVU</b><th>Minutes&nbsp;
<tr><td rowspan=2>288</td><td x:num="0.4">40%</td><td>#N/A</td></tr>
<tr><td><table><tr><td>0.4</td></tr></table></td><td x:num="1234.5">1,235</td></tr></TABLE></body></html>"""
XML = """
<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/>
</Style><Style ss:ID="q" ss:Parent="p"/><Style ss:ID="g"/></Styles><Worksheet ss:Name="AT&T"><Table>
<Column ss:Index="2" ss:StyleID="q"/><Row><Cell><Data ss:Type="String">CIC</Data></Cell>
<Cell><Data ss:Type="String">PVU</Data></Cell><Cell><Data ss:Type="String">Minutes</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data ss:Type="Number">288</Data></Cell><Cell><Data ss:Type="Number">0.4</Data></Cell>
<Cell><Data ss:Type="Error">#N/A</Data></Cell></Row><Row><Cell ss:Index="2" ss:StyleID="g">
<Data ss:Type="Number">0.40000000000000002</Data></Cell><Cell><Data ss:Type="Number">1234.5</Data></Cell></Row>
</Table></Worksheet><Worksheet ss:Name="Draft"><Table><Row><Cell><Data ss:Type="String">x</Data></Cell></Row></Table>
<WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"><Visible>SheetHidden</Visible></WorksheetOptions>
</Worksheet></Workbook>"""
FORMS = {
    "xlsx": xlsx,
    "strict": lambda: xlsx(
        ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"),
        (RELATIONS, "http://purl.oclc.org/ooxml/officeDocument/relationships"),
    ),
    "an empty style": lambda: xlsx(("<fills.*</fills>", "<fills><fill/></fills>")),
    "a wrong size": lambda: xlsx(('<dimension ref="A1:C3"', '<dimension ref="A1"')),
    "no addresses": lambda: xlsx((r' r="(?!B3)[A-C]?\d"', "")),
    "addresses last": lambda: xlsx((r'<c (r="\w+")([^>/]*)>', r"<c\2 \1>")),
    "prefixes": lambda: xlsx(
        (r"<(/?)(worksheet|sheetData|row|c|v|is|t|mergeCells?)\b", r"<\1x:\2"),
        ("<(x:worksheet|sst) ", r'<\1 xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main" '),
    ),
    "xlsb": xlsb,
    "html": lambda: HTML,
    "html in utf-16": lambda: HTML.encode("utf-16"),
    "web archive": lambda: (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n'
        f"Content-Transfer-Encoding: quoted-printable\n\n{HTML.replace('=', '=3D')}\n--b--\n"
    ),
    "xml": lambda: XML,
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_keeps_percentages_errors_and_merges_and_skips_hidden_sheets(read, form):
    assert read(FORMS[form]()) == [SEEN]


def test_marks_are_found_on_both_sides_of_a_chunks_end(read, monkeypatch):
    monkeypatch.setattr(marks, "_CHUNK", 90)
    assert read(xlsx()) == read(FORMS["no addresses"]()) == [SEEN]


def test_values_that_look_alike_stay_apart(read):
    values = [1, True, 0, False, date(2012, 3, 1), "a_x000D_\nb", 0.00000012, "=A1"]
    rows = read(xlsx(cells=[*zip((f"{letter}4" for letter in "ABCDEFGH"), values, strict=True), ("B6", "=A1")]))[0]
    assert rows[3:] == [
        ["1", "yes", "0", "no", "2012-03-01", "a\r\nb", "0.00000012", UNSTORED_FORMULA],
        [],
        ["", UNSTORED_FORMULA],
    ]


def test_a_formula_may_store_empty_text_or_a_newer_error(read):
    assert read(xlsx(('<c r="D1"', '<c r="D1" t="str"'), cells=[("D1", '=""')])) == [SEEN]
    assert read(xlsx(("#N/A", "#SPILL!")))[0][1][2] == "#SPILL!"


def test_a_sheet_that_starts_away_from_its_corner_keeps_its_places(read):
    moved = xlsx(
        (r'\b([A-C])([1-3])(?=[":])', lambda at: f"{chr(ord(at[1]) + 2)}{at[2]}0"), (r'(<row r="\d)', r"\g<1>0")
    )
    assert read(moved)[0][19] == ["", "", *SEEN[1]]


def ods(*shown):
    workbook = OpenDocumentSpreadsheet()
    for position, display in enumerate(shown):
        workbook.automaticstyles.addElement(style := Style(name=f"ta{position}", family="table"))
        style.addElement(TableProperties(display=display))
        workbook.spreadsheet.addElement(sheet := Table(name=f"S{position}", stylename=style))
        sheet.addElement(row := TableRow())
        row.addElement(cell := TableCell(valuetype="string"))
        cell.addElement(P(text=display))
    workbook.save(saved := io.BytesIO())
    return saved.getvalue()


def test_a_hidden_ods_sheet_is_skipped(read):
    assert read(ods("false", "true")) == [[["true"]]]


def test_a_web_pages_footnotes_and_short_forms_leave_its_figures_whole(read):
    page = '<table><tr><td>1000<sup>1</sup><td><comment>was 5</comment>7<td sdval="12345">1.2E+04</table>'
    assert read(page) == [[["1000", "7", "12345"]]]


def test_a_web_pages_titles_and_tables_follow_one_another(read):
    page = "<h2>Interstate</h2><table><tr><td colspan=2>a<br>b<td>c</table>Intrastate<table><tr><td>d</table>"
    assert read(page) == [[["Interstate"], ["a\nb", "", "c"], ["Intrastate"], ["d"]]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ods("false"), "hidden ones are not read. Unhide “S0”"),
        (lambda: zipped({"bills.csv": "a,b"}), "a zip archive, not a workbook"),
        (lambda: zipped({"[Content_Types].xml": "<Types/>"}), "a document, not a workbook"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
        (lambda: HTML[: HTML.index("<tr><td><table>")], "cut short"),
        (lambda: XML[:-400], "cannot be read as a workbook"),
        (lambda: xlsx(cells=[("XFD1048576", 1)]), "row 1,048,576 and column 16,384"),
    ],
)
def test_a_file_that_cannot_be_read_is_called_what_it_is(read, make, cause):
    with pytest.raises(Refusal, match=cause):
        read(make())


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("Peña".encode() + b",O\x92Neil", "Peña,O’Neil"),
        ("Peña".encode("utf-8-sig") + b",\x81", "Peña,\ufffd"),
        ("Peña,é".encode()[:-1], "Peña,Ã"),
        ("Peña,\0x".encode(), "Peña,\ufffdx"),
        (b"Cedar Telephone\0\0\0,1\0,b", "Cedar Telephone,1\ufffd,b"),
        ("“CAFÉ”,Peña".encode("cp1252"), "“CAFÉ”,Peña"),
    ],
)
def test_a_stray_byte_spoils_only_itself(content, text):
    assert decode("file", content) == text
