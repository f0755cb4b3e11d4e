"""A report open in a browser, and what a reader does with it."""

import html
import shutil

TABLES = """(section) => [...section.querySelectorAll("table")].map((table) =>
  [table.ariaLabel, [...table.tBodies[0].rows].map((r) => [...r.cells].map((c) => c.textContent))])
"""
UNTITLED = "all => all.filter((plot) => !plot.querySelector('.xtitle')).length"


class Report:
    """A page in a tab, which notes every error, warning and request until it is closed."""

    def __init__(self, page, place):
        self.page, self.place, self.faults = page, place, []
        self.listeners = {
            "console": lambda message: self.faults.append(message.text),
            "pageerror": lambda error: self.faults.append(error.stack),
            "request": lambda sent: sent.url == place.as_uri() or self.faults.append(sent.url),
        }
        page.set_default_timeout(45_000)
        for event, listener in self.listeners.items():
            page.on(event, listener)

    def open(self, file, width):
        shutil.copy(file, self.place)
        self.page.set_viewport_size({"width": width, "height": 800})
        self.page.goto(self.place.as_uri())
        self.settle()
        return self

    def close(self):
        """Every chart must draw, with a title on its axis, and nothing may have gone wrong."""
        self.draw_all()
        untitled = self.page.eval_on_selector_all(".plot", UNTITLED)
        self.page.evaluate("history.scrollRestoration = 'manual'")
        for event, listener in self.listeners.items():
            self.page.remove_listener(event, listener)
        assert (untitled, self.faults) == (0, [])

    def settle(self):
        self.page.wait_for_selector("[aria-busy=true]", state="detached")

    def sections(self):
        return self.page.eval_on_selector_all("section", "all => all.map((one) => one.id)")

    def control(self, section, label):
        return self.page.locator(f'#{section} [aria-label="{label}"]')

    def choose(self, section, **choices):
        for label, option in choices.items():
            self.control(section, label.replace("_", " ")).select_option(label=str(option))
            self.settle()

    def text(self, section):
        return " ".join(self.page.inner_text(f"#{section}").split())

    def table(self, section, title):
        tables = self.page.eval_on_selector(f"#{section}", TABLES)
        return next(rows for name, rows in tables if name.startswith(title))

    def plot(self, section, title=""):
        """Scroll to a chart, as a reader would, and wait until it is drawn."""
        plot = self.page.locator(f"#{section} .plot" + (title and f'[aria-label^="{title}"]')).first
        plot.evaluate("plot => plot.scrollIntoView({block: 'center'})")
        plot.locator(".main-svg").first.wait_for()
        return plot

    def traces(self, section, title=""):
        traces = self.plot(section, title).evaluate("plot => plot.data")
        return {html.unescape(trace.get("name", "")): trace for trace in traces}

    def draw_all(self):
        self.page.evaluate("dispatchEvent(new Event('beforeprint'))")
