"""Files out: workbooks, notices, journals and calendars."""
