"""Works the real program as a user does. Widgets are found by their accessible names, and all input is
X events from xdotool."""
import os
import re
import subprocess
import sys
import time

import pyatspi
from gi.repository import GLib

PATIENCE_S = 90
LASTING_ROLES = ("image", "push button", "text", "combo box")  # a list makes its rows anew


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        result = condition()
        if result:
            return result
        time.sleep(0.1)
    raise AssertionError(f"Waited in vain for {what}")


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout.split()


def box_of(widget):
    """In its window; None for what is folded away or on another page."""
    box = widget.queryComponent().getExtents(pyatspi.WINDOW_COORDS) if "Component" in widget.get_interfaces() else None
    return box if box and box.width > 0 and box.height > 0 else None


def descend(widget):
    """What has no room is passed over with all that it holds, since each question is a round trip."""
    yield widget
    for child in widget:
        if child is not None and (box_of(child) or "Component" not in child.get_interfaces()):
            yield from descend(child)


class Program:
    def __init__(self, *arguments, **variables):
        environment = {**os.environ, "GTK_A11Y": "atspi", "G_DEBUG": "fatal-criticals", **variables}
        self.process = subprocess.Popen([os.environ["EARGLOBE"], *arguments], env=environment)
        self.found = {}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def windows(self):
        """The oldest first."""
        assert self.process.poll() is None, f"The program ended with {self.process.returncode}"
        return [window for application in pyatspi.Registry.getDesktop(0)
                if application and application.get_process_id() == self.process.pid for window in application]

    def search(self, name, role):
        def fits(widget):
            return (name in widget.name and role in widget.getRoleName() and box_of(widget)
                    and widget.getState().contains(pyatspi.STATE_SENSITIVE))

        try:
            for window in self.windows()[-1:]:
                known_window, known = self.found.pop((name, role), (None, None))
                if role in LASTING_ROLES and known_window == window and fits(known):
                    self.found[name, role] = window, known
                    return known
                for widget in descend(window):
                    if fits(widget):
                        self.found[name, role] = window, widget
                        return widget
        except GLib.Error:  # a widget went while it was being read
            pass
        return None

    def find(self, name, role=""):
        """In the newest window."""
        return wait_for(lambda: self.search(name, role), f"{role} “{name}”")

    def focus(self):
        """There is no window manager to do that. Returns the newest window's X id."""
        title = re.escape(self.windows()[-1].name).replace("\\ ", " ").replace("•", ".*")
        search = ("search", "--all", "--onlyvisible", "--pid", self.process.pid, "--name", f"^{title}$")
        window = wait_for(lambda: xdotool(*search), f"the window {title}")[-1]
        xdotool("windowraise", window, "windowfocus", window)
        wait_for(lambda: xdotool("getwindowfocus", "-f") == [window], f"the focus of {title}")
        return window

    def expect_window(self, title):
        def is_newest():
            try:
                return [window.name for window in self.windows()[-1:]] == [title]
            except GLib.Error:
                return False
        wait_for(is_newest, f"the window “{title}”")

    def press(self, *keys):
        self.focus()
        xdotool("key", "--delay", 60, *keys)

    def border(self, window):
        width = int(xdotool("getwindowgeometry", "--shell", window)[3].split("=")[1])
        return (width - box_of(self.windows()[-1]).width) // 2

    def click(self, name, role):
        """Turns the wheel until the widget is in sight."""
        self.find(name, role)
        window = self.focus()
        frame = box_of(self.windows()[-1])
        border = self.border(window)
        widget = self.find(name, role)
        is_scrolled = pyatspi.findAncestor(widget, lambda parent: parent.getRoleName() == "scroll pane")
        top = max(60, box_of(is_scrolled).y + 12) if is_scrolled else 0

        def settled_middle():
            first = box_of(widget)
            time.sleep(0.15)
            box = box_of(widget)
            if not first or not box or first.y != box.y:
                return None
            x, y = box.x + box.width // 2, box.y + box.height // 2
            if not is_scrolled or top < y < frame.height - 20:
                return x, y
            xdotool("mousemove", "--window", window, x, frame.height // 2, "click", "--repeat", 2, 4 if y <= top else 5)
            return None
        x, y = wait_for(settled_middle, f"“{name}” to come into sight")
        xdotool("mousemove", "--window", window, border + x, border + y, "click", 1)

    def point(self, name, across, down):
        """At shares of a picture's size."""
        box, window = box_of(self.find(name, "image")), self.focus()
        border = self.border(window)
        xdotool("mousemove", "--window", window, border + box.x + round(across * box.width), border + box.y + round(down * box.height))

    def place_of(self, azimuth_deg, elevation_deg):
        """In the panorama, as shares of the map's size."""
        time.sleep(0.3)  # for a bar that has just appeared to take its room
        box = box_of(self.find("Sound map", "image"))
        width = min(box.width, 2 * box.height) // 16 * 16
        return 0.5 - azimuth_deg / 360 * width / box.width, 0.5 - elevation_deg / 360 * width / box.height

    def tap(self, name, across, down, times=1):
        self.point(name, across, down)
        xdotool("click", "--repeat", times, "--delay", 60, 1)

    def type(self, text):
        self.focus()
        xdotool("type", "--", text)
        xdotool("key", "Return")

    def drag(self, name, start, end):
        self.point(name, *start)
        xdotool("mousedown", 1)
        self.point(name, *end)
        xdotool("mouseup", 1)

    def fill(self, name, text):
        self.click(name, "text")
        self.press("ctrl+a")
        self.type(text)

    def pick(self, name, item):
        """From a list, by its place."""
        self.click(name, "combo box")
        self.find("", "scroll pane")
        time.sleep(0.5)
        xdotool("key", "--delay", 100, "Home", *["Down"] * item, "Return")

    def choose(self, title, path):
        """In the file dialog that is opening."""
        self.expect_window(title)
        self.find("Cancel", "push button")
        self.press("ctrl+l", "ctrl+a")
        xdotool("type", "--delay", 4, os.path.abspath(path))
        time.sleep(0.5)  # for the dialog to look the name up
        xdotool("key", "Return")

    def expect_exit(self):
        assert self.process.wait(PATIENCE_S) == 0


class DragSource:
    """A small window in the screen's corner that offers files, as a file manager does."""
    SCRIPT = """if True:
        import sys, gi
        gi.require_versions({"Gdk": "4.0", "Gtk": "4.0"})
        from gi.repository import Gdk, Gio, GLib, Gtk
        addresses = "".join(Gio.File.new_for_path(path).get_uri() + "\\r\\n" for path in sys.argv[1:])
        window = Gtk.Window(title="Files to drag", decorated=False, default_width=80, default_height=80)
        window.add_controller(Gtk.DragSource(content=Gdk.ContentProvider.new_for_bytes("text/uri-list", GLib.Bytes(addresses.encode()))))
        window.present()
        GLib.MainLoop().run()"""

    def __init__(self, *paths):
        self.process = subprocess.Popen([sys.executable, "-c", self.SCRIPT, *paths])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def drop_on(self, program):
        own = wait_for(lambda: xdotool("search", "--onlyvisible", "--name", "^Files to drag$"), "the files")[-1]
        xdotool("windowmove", "--sync", own, 1800, 950)
        target = program.focus()
        xdotool("mousemove", "--window", own, 40, 40, "sleep", 0.5, "mousedown", 1, "sleep", 0.3)
        for x in (30, 10):
            xdotool("mousemove", "--window", own, x, 40, "sleep", 0.3)
        for x in (500, 490, 480):
            xdotool("mousemove", "--window", target, x, 300, "sleep", 0.3)
        xdotool("mouseup", 1)
