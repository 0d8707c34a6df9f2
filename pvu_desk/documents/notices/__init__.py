"""The text of each notice: its facts, worked out from the rules, put into wording that the clerk can change."""
