"""What marks an office file, and its formats. Its tables are those of `records`, as the migrations build them."""

APPLICATION_ID = 0x50565544  # "PVUD"
# Every format so far, oldest first. Named here so that opening a current file need not load Alembic.
FORMATS = ("0001", "0002")
# Those that hold records, the largest first. `pvu_desk.records.tables` says what is in them.
RECORD_TABLES = (
    *("usage", "credit_lines", "facilities", "letters", "rates", "pvut", "events", "agreements", "accounts"),
    *("credits", "postings", "notices", "studies", "study_totals", "documents", "companies", "carriers"),
    *("tariffs", "wording", "settings"),
)
