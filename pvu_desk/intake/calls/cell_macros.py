"""How DuckDB reads telephone numbers, dates, times and durations. The usual form of each is tried first, for speed."""

from collections.abc import Sequence

from pvu_desk.intake.zones import office_zone

_NUMERIC_DATES = ("%m/%d/%y", "%m/%d/%Y", "%m-%d-%y", "%m-%d-%Y", "%m.%d.%y", "%m.%d.%Y")
_WORDY_DATES = ("%d-%b-%y", "%d-%b-%Y", "%b %d, %Y", "%B %d, %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y")
_FULL_WIDTH = "0123456789+<>@:"

# A foreign number becomes 1: it was signaled, but its first digits are no area code.
_NUMBERS = rf"""
CREATE MACRO narrow(text) AS replace(
    translate(text, '{"".join(chr(ord(char) + 0xFEE0) for char in _FULL_WIDTH)}', '{_FULL_WIDTH}'), '%2B', '+');
CREATE MACRO address_of(text) AS regexp_replace(text, '(?s)^.*<([^<>]*)>.*$', '\1');
CREATE MACRO user_of(address) AS regexp_replace(address,
    '(?i)^\s*sips?:\d+(\.\d+){{3}}.*$|^.*\b(sips?|tel):|[@;].*$|\s*(x|ext\.?)\s*\d{{1,6}}\s*$', '', 'g');
CREATE MACRO without_name(text) AS regexp_extract(text,
    '^\PL*$|(^|\D)1?[ .-]?\(?[2-9]\d\d\)?[ .-]?\d{{3}}[ .-]?\d{{4}}(\D|$)');
CREATE MACRO bare_digits(text) AS try_cast(regexp_replace(text, '[^0-9]', '', 'g') AS BIGINT);
CREATE MACRO digits(text) AS coalesce(
    CASE WHEN text >= '0' OR starts_with(text, '+1') THEN try_cast(text AS BIGINT) END,
    CASE WHEN regexp_full_match(text, '(\+1)?[0-9 ().-]*') THEN bare_digits(regexp_replace(text, '\.0\s*$', ''))
         ELSE bare_digits(regexp_replace(without_name(user_of(address_of(narrow(text)))), '^\s*\+[2-9].*', '1')) END);
CREATE MACRO ten_digits(n) AS CASE WHEN n BETWEEN 12000000000 AND 19999999999 THEN n - 10000000000
    WHEN n BETWEEN 2000000000 AND 9999999999 THEN n END;
CREATE MACRO is_rounded(text) AS CASE WHEN contains(text, 'E+') THEN regexp_full_match(text, '\s*[\d.,]+E\+\d+\s*')
    AND NOT regexp_full_match(text, '\d\.\d{{9}}E\+0?9|1\.\d{{10}}E\+10') END;
"""

# Midnight UTC is how programs write a day that has no time.
# Outside a CASE, DuckDB works out a repeated part for every record, needed or not.
_DATES = r"""
CREATE MACRO date_part_of(text) AS regexp_replace(regexp_replace(regexp_replace(trim(text),
    '^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? +', ''), ' \d\d:\d\d:\d\d( [A-Z]+)?( \d{{4}})$', '\2'),
    ',?[ T]+\d?\d(:|\.\d\d\.)\d\d.*$|T\d{{6}}.*$', '');
CREATE MACRO is_epoch(text) AS regexp_full_match(text, '1\d{{9}}(\.\d+|\d{{3}}|\d{{6}}|\d{{9}})?');
CREATE MACRO is_utc(text) AS CASE WHEN strlen(text) > 19 THEN regexp_matches(text, ':\d\d[.\d]* ?(Z|UTC|GMT|\+00:?0*)$')
    AND NOT contains(text, '00:00:00') ELSE false END;
CREATE MACRO other_day(text) AS coalesce(
    CASE WHEN regexp_full_match(text, '\d{{4}}[-/.]\d\d?[-/.]\d\d?') THEN try_cast(replace(text, '.', '-') AS DATE)
         WHEN regexp_full_match(text, '(19|20)\d{{6}}(\d{{4}}|\d{{6}}(\.?\d+)?)?') AND NOT is_epoch(text)
            THEN try_strptime(text[:8], '%Y%m%d')::DATE
         WHEN regexp_full_match(text, '[2-7]\d{{4}}(\.\d+)?') THEN DATE '1899-12-30' + text[:5]::INTEGER END,
    try_strptime(text, {formats})::DATE);
CREATE MACRO day_of(text) AS CASE WHEN text IS NOT NULL THEN coalesce(
    CASE WHEN text LIKE '____-%' THEN
            CASE WHEN is_utc(text) THEN to_timestamp(epoch(try_cast(text[:19] AS TIMESTAMP)))::DATE
                 ELSE try_cast(text AS DATE) END
         WHEN is_epoch(trim(text)) THEN to_timestamp(trim(text)[:10]::BIGINT)::DATE
         ELSE try_strptime(split_part(text, ' ', 1), {usual})::DATE END,
    other_day(date_part_of(text))) END;
"""

_DURATIONS = r"""
CREATE MACRO amount_of(text) AS coalesce(try_cast(text AS DECIMAL(15, 5)), try_cast(
    CASE WHEN regexp_full_match(text, '\s*[1-9]\d{0,2}([,\pZ]\d{3})+(\.\d+)?\s*')
            THEN regexp_replace(text, '[,\pZ]', '', 'g')
         WHEN regexp_full_match(text, '\s*\d+,\d+\s*') THEN replace(text, ',', '.') END AS DECIMAL(15, 5)));
CREATE MACRO digit_group(text, form, place) AS ('0' || regexp_extract('00000' || text, form, place))::DOUBLE;
CREATE MACRO run_together(text, form) AS CASE WHEN text <> '' AND regexp_matches('00000' || text, form) THEN try_cast(
    digit_group(text, form, 1) * 3600 + digit_group(text, form, 2) * 60 + digit_group(text, form, 3)
    + digit_group(text, form, 4) / 10 AS DECIMAL(15, 5)) END;
CREATE MACRO clock_part(text, place) AS try_cast(string_split(text, ':')[place] AS DOUBLE);
CREATE MACRO clock_of(text, seconds_in_last) AS try_cast(
    CASE WHEN regexp_full_match(text, '\s*\d+:[0-5]\d:[0-5]\d(\.\d+)?\s*')
            THEN clock_part(text, 1) * 3600 + clock_part(text, 2) * 60 + clock_part(text, 3)
         WHEN regexp_full_match(text, '\s*\d+:[0-5]\d(\.\d+)?\s*')
            THEN (clock_part(text, 1) * 60 + clock_part(text, 2)) * seconds_in_last END AS DECIMAL(15, 5));
"""

# Only the time of day is read, since a call lasts less than a day. A length of 23 hours or more is that of a call
# during which the clocks went back.
_TIMES = r"""
CREATE MACRO seconds_on_clock(parts) AS
    try_cast(parts.minute AS INTEGER) * 60 + try_cast(parts.second AS DECIMAL(15, 5))
    + 3600 * CASE upper(parts.half) WHEN '' THEN try_cast(parts.hour AS INTEGER)
        WHEN 'A' THEN try_cast(parts.hour AS INTEGER) % 12 ELSE try_cast(parts.hour AS INTEGER) % 12 + 12 END;
CREATE MACRO time_of(text) AS CASE
    WHEN contains(text, ':') THEN seconds_on_clock(regexp_extract(
        text, '(?i)(\d?\d):(\d\d):(\d\d(?:\.\d+)?) ?(?:([AP])\.?M)?', ['hour', 'minute', 'second', 'half']))
    WHEN regexp_full_match(text, '1\d{9}(\.\d+)?') THEN text::DECIMAL(18, 5) % 86400
    WHEN regexp_full_match(text, '1\d{12}') THEN (text[:10] || '.' || text[11:])::DECIMAL(18, 5) % 86400
    WHEN regexp_full_match(text, '\d{5}\.\d{5,}') THEN round(text::DOUBLE % 1 * 86400)::INTEGER
    ELSE seconds_on_clock(regexp_extract(
        text, '^\d{8}T?(\d\d)(\d\d)(\d\d(?:\.\d+)?)()', ['hour', 'minute', 'second', 'half'])) END;
CREATE MACRO seconds_between(earlier, later) AS (
    (time_of(trim(later)) - time_of(trim(earlier)) + 86400) % 86400 % 82800)::DECIMAL(15, 5);
"""


def cell_macros(day_first: bool, state: str) -> str:
    """Times in UTC fall on the day that it was in `state`."""
    clock = f"SET TimeZone = '{zone.key}';" if (zone := office_zone(state)) else ""
    formats = _day_first(_NUMERIC_DATES) if day_first else list(_NUMERIC_DATES)
    dates = _DATES.format(formats=[*formats, *_WORDY_DATES], usual=formats[:2])
    return clock + _NUMBERS + dates + _DURATIONS + _TIMES


def _day_first(formats: Sequence[str]) -> list[str]:
    return [form.replace("%m", "%_").replace("%d", "%m").replace("%_", "%d") for form in formats]
