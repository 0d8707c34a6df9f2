"""What a clerk can do, one module for each task. The window and the command line both come through here."""
