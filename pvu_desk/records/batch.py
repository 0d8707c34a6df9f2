from pvu_desk.records.book import AccountKey as AccountKey
