"""Call records: read by DuckDB, which is loaded only here, and reduced to totals."""
