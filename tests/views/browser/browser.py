"""Drives a report in Chromium, as its reader would. A test fails on a script error and on any request."""

import json
import sys
import tempfile
import unittest
from pathlib import Path

DRIVER = Path("/usr/bin/chromedriver")
SKIPPED = 77

try:
    from selenium import webdriver
    from selenium.webdriver import ActionChains
    from selenium.webdriver.chrome.service import Service
    from selenium.webdriver.common.actions.action_builder import ActionBuilder
    from selenium.webdriver.common.by import By
    from selenium.webdriver.support.wait import WebDriverWait
except ImportError:
    webdriver = None
if webdriver is None or not DRIVER.exists():
    print("Skipped: this needs Chromium and Selenium, which `ci/install-packages.sh pages` installs.")
    sys.exit(SKIPPED)

LAPTOP = (1366, 700)
PHONE = (375, 667)

# What is wrong with the page as it is now drawn.
FIND_FLAWS = """
const flaws = [];
if (document.documentElement.scrollWidth > innerWidth) flaws.push('the page is wider than the screen');
for (const word of ['NaN', 'undefined', 'Infinity', '[object', '…', 'picture is missing']) {
  if (document.querySelector('main').textContent.includes(word)) flaws.push(`the page says ${word}`);
}
for (const svg of document.querySelectorAll('.picture > svg')) {
  const frame = svg.getBoundingClientRect();
  for (const text of svg.querySelectorAll('text')) {
    const box = text.getBoundingClientRect();
    const beyond = Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top,
                            box.bottom - frame.bottom);
    if (box.width > 0 && beyond > 2.5) flaws.push(`${svg.closest('figure').id} cuts ${text.textContent}`);
  }
}
return flaws;
"""

# Scrolls to an element, and gives the place on the screen of the start of its path or of some shares of its box.
LOCATE = """
const [element, across, up] = arguments;
const place = () => {
  if (across === null) return element.getPointAtLength(0).matrixTransform(element.getScreenCTM());
  const box = element.getBoundingClientRect();
  return {x: box.left + across * box.width, y: box.bottom - up * box.height};
};
if (place().y < 100 || place().y > innerHeight - 100) scrollBy(0, place().y - innerHeight / 2);
return [Math.round(place().x), Math.round(place().y)];
"""


class BrowserTest(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.scratch = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        options = webdriver.ChromeOptions()
        # The sandbox cannot start as root, as in a container.
        for flag in ("--headless", "--no-sandbox", "--hide-scrollbars", "--disable-background-networking"):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        cls.browser = cls.enterClassContext(webdriver.Chrome(service=Service(str(DRIVER)), options=options))

    def setUp(self):
        self.folder = self.scratch / self._testMethodName
        self.folder.mkdir()
        self.opened = set()
        self.browser.get("about:blank")
        self.complaints()

    def tearDown(self):
        self.assertEqual(self.complaints(), [])

    def complaints(self):
        """The console's messages, and the requests for anything but the page, since the last call."""
        found = [entry["message"] for entry in self.browser.get_log("browser")]
        for entry in self.browser.get_log("performance"):
            event = json.loads(entry["message"])["message"]
            if event["method"] == "Network.requestWillBeSent":
                address = event["params"]["request"]["url"]
                if address not in self.opened and not address.startswith(("data:", "blob:")):
                    found.append(f"a request for {address}")
        return found

    def resize(self, screen):
        size = {"width": screen[0], "height": screen[1], "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def open(self, page, screen=LAPTOP, scripts=True):
        self.resize(screen)
        self.browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not scripts})
        self.opened.add(page.as_uri())
        self.browser.get(page.as_uri())

    def wait_for(self, condition):
        return WebDriverWait(self.browser, 60, poll_frequency=0.02).until(lambda _: condition())

    def script(self, source, *arguments):
        return self.browser.execute_script(source, *arguments)

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def find_all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def each(self, selector, expression):
        """The value of a JavaScript expression of `e`, for each element."""
        return self.script(f"return Array.from(document.querySelectorAll(arguments[0]), (e) => {expression})", selector)

    def texts(self, selector):
        return self.each(selector, "e.textContent")

    def assert_flawless(self):
        self.assertEqual(self.script(FIND_FLAWS), [])

    def choose(self, where, name, text):
        options = f'{where} select[name="{name}"] option'
        self.find_all(options)[self.texts(options).index(text)].click()

    def chosen(self, where, name):
        return self.texts(f'{where} select[name="{name}"] option:checked')[0]

    def press(self, where, name):
        self.find(f'{where} button[name="{name}"]').click()

    def type(self, name, text):
        self.find(f'#filters input[name="{name}"]').send_keys(text)

    def point_at(self, element, across=None, up=None, nudge=0):
        """Moves the pointer to some shares of an element's box or, without them, to the start of its path."""
        x, y = self.script(LOCATE, element, across, up)
        actions = ActionBuilder(self.browser, duration=0)
        actions.pointer_action.move_to_location(x + nudge, y)
        actions.perform()

    def click_here(self):
        ActionChains(self.browser, duration=0).click().perform()

    def drag_along(self, axis, start, end):
        """Drags along an axis of the parallel coordinates, between two shares of its height."""
        overlay = self.find_all("#parallel .overlay")[axis]
        self.point_at(overlay, 0.5, start)
        offset = round((start - end) * overlay.rect["height"])
        ActionChains(self.browser, duration=0).click_and_hold().move_by_offset(0, offset).release().perform()

    def tip(self):
        """What hovering shows, by name, with its title under "". Empty if nothing shows."""
        return dict(zip(["", *self.texts("#tip dt")], self.texts("#tip strong, #tip dd")))

    def table(self, where="#trial-table"):
        """The rows that show, each by the names of its columns."""
        rows = self.each(f"{where} tr", "Array.from(e.cells, (cell) => cell.textContent.replace(/\\n$/, ''))")
        return [dict(zip(rows[0], row)) for row in rows[1:]]

    def save(self, figure):
        """Presses a figure's button, and gives the file that the browser saves."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
        self.press(f"#{figure}", "Save as SVG")
        return self.wait_for(lambda: [file for file in folder.glob("*.svg") if file.stat().st_size > 0])[0]
