"""The main window, its menus and its side bar."""
