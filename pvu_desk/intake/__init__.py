"""Files in: tables, carriers' letters and call records."""
