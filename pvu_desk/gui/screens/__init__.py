"""One module for each screen of the side bar."""
