"""What the screens of every subject share."""
