"""Whether this machine can show a window. Standard library only: the launcher uses it before anything is installed."""

import ctypes
import os
import sys

# Each library that Qt's wheel needs on Linux, with the package that holds it on Debian and on Fedora.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL"),
    "libGL.so.1": ("libgl1", "mesa-libGL"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
}
_FOR_X11 = {
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
}
DEBIAN_PACKAGES = [debian for debian, _ in (_ALWAYS | _FOR_X11).values()]
LEAST_WINDOWS = "64-bit Windows 10 (version 1809 or later) or Windows 11"
LEAST_WINDOWS_BUILD = 17763


def old_windows_message() -> str:
    """Blank unless this is a Windows on which Qt would not load."""
    if sys.platform == "win32" and sys.getwindowsversion().build < LEAST_WINDOWS_BUILD:
        return f"PVU Desk needs {LEAST_WINDOWS}."
    return ""


def has_screen() -> bool:
    if not sys.platform.startswith("linux") or os.environ.get("WAYLAND_DISPLAY"):
        return True
    return not _uses_x11() or (bool(os.environ.get("DISPLAY")) and _display_answers())


def install_command(on_screen: bool = True) -> list[str]:
    """The command that installs the missing libraries; empty if none is missing."""
    if not sys.platform.startswith("linux"):
        return []
    needed = _ALWAYS | (_FOR_X11 if on_screen and _uses_x11() and os.environ.get("DISPLAY") else {})
    is_fedora = os.access("/usr/bin/dnf", os.X_OK)
    packages = sorted(
        {fedora if is_fedora else debian for library, (debian, fedora) in needed.items() if not _loads(library)}
    )
    return ["dnf" if is_fedora else "apt-get", "install", "-y", *packages] if packages else []


def missing_libraries_message(command: list[str]) -> str:
    return f"The window needs system libraries that are missing. Install them with:\n\n    sudo {' '.join(command)}"


def _uses_x11() -> bool:
    return os.environ.get("QT_QPA_PLATFORM", "") in ("", "xcb")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _display_answers() -> bool:
    """Qt aborts the whole program if it cannot connect, so this asks first."""
    if not _loads("libxcb.so.1"):
        return True  # named later, among the missing libraries
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a virtual screen resets itself when its last client goes.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
