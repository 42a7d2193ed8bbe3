"""What every report has: the map, the trials, text that stays text, and a page for any screen and any study."""

import base64
import unittest

from browser import LAPTOP, PHONE, BrowserTest
from studies import LIGANDS, Study, labels, number, reaction

MAXIMIZE = {"type": "maximize", "output": "y"}

# The opacity and the lightness of the map's picture, at some shares of its sides.
READ_MAP = """
const image = document.querySelector('#map image');
await image.decode();
const context = new OffscreenCanvas(100, 100).getContext('2d', {willReadFrequently: true});
context.drawImage(image, 0, 0, 100, 100);
return arguments[0].map(([across, up]) => {
  const [red, green, blue, alpha] = context.getImageData(100 * across, 100 * (1 - up), 1, 1).data;
  return [alpha, d3.lab(d3.rgb(red, green, blue)).l];
});
"""


class Page(BrowserTest):
    def shown_trials(self):
        return [int(row["trial"]) for row in self.table()]

    def test_these_tests_notice_an_error_and_a_request(self):
        page = self.folder / "faulty.html"
        page.write_text('<img src="missing.png"><script>misspelt()</script>', encoding="utf-8")
        self.open(page)
        complaints = "\n".join(self.complaints())
        self.assertIn("misspelt is not defined", complaints)
        self.assertRegex(complaints, "a request for .*missing.png")

    def test_the_first_screen_has_the_answer_and_no_name_is_cut(self):
        study, _ = reaction(self.folder)
        page = study.report()
        self.open(page)
        for part in ("#headline", "#sureness", "#outlook", "#attention", "#details", "#runners-up tbody tr"):
            self.assertLess(self.each(part, "e.getBoundingClientRect().bottom")[0], LAPTOP[1], part)
        for screen in (LAPTOP, PHONE):
            self.open(page, screen)
            for turn in ("Up", "Across"):
                self.choose("#map", turn, "ligand")
                self.assert_flawless()
                for figure in ("#map", "#slices", "#parallel"):
                    self.assertLessEqual(set(LIGANDS), set(self.texts(f"{figure} text")))

    def test_the_map_shows_the_model_on_either_axis_and_the_trial_under_the_pointer(self):
        study = Study(self.folder, [number("a"), number("b", 0, 10)], MAXIMIZE, rules=["a + b / 10 <= 1.2"])
        points = [point for point in study.draw(20) if point["a"] + point["b"] / 10 <= 1.2]
        rows = study.tell(points, lambda a, b: {"y": 3 * a + b * b / 100})
        self.open(study.report())
        expected = float(study.predict({"a": 0.9, "b": 2})["y_mean"])
        for across, (x, y) in {"a": (0.9, 0.2), "b": (0.2, 0.9)}.items():
            self.choose("#map", "Across", across)
            high, low, forbidden = self.script(READ_MAP, [[x, y], [y, x], [0.63, 0.63]])
            self.assertEqual([high[0], low[0], forbidden[0]], [255, 255, 0])
            self.assertGreater(high[1], low[1] + 20)
            self.point_at(self.find("#map image"), x, y)
            self.assertEqual([self.tip()["a"], self.tip()["b"]], ["0.9", "2"])
            self.assertAlmostEqual(float(self.tip()["y"].split(",")[0]), expected, delta=0.01)
        self.point_at(self.find("#map image"), rows[4]["b"] / 10, rows[4]["a"])
        self.assertRegex(self.tip()[""], "^Trial 5: ")
        self.assertAlmostEqual(float(self.tip()["y"]), rows[4]["y"], delta=1e-5)

    def test_the_table_sorts_turns_and_filters(self):
        study, rows = reaction(self.folder)
        self.open(study.report())
        trials = dict(enumerate(rows, 1))
        by_yield = sorted(trials, key=lambda trial: -trials[trial]["yield"])
        self.press("#trial-table", "yield")
        self.assertEqual(self.shown_trials(), by_yield[:25])
        self.press("#pager", "Next")
        self.assertEqual(self.shown_trials(), by_yield[25:])
        self.press("#pager", "Previous")
        self.assertEqual(self.shown_trials(), by_yield[:25])
        self.press("#trial-table", "yield")
        self.assertEqual(self.shown_trials()[0], by_yield[-1])
        self.press("#trial-table", "base")
        self.assertEqual(self.table()[0]["base"], "CsOPiv")

        self.press("#trial-table", "trial")
        self.type("Find", "koac")
        self.choose("#filters", "Range of", "hours")
        self.type("from", "2")
        self.type("to", "8.5")
        wanted = [trial for trial, row in trials.items() if row["base"] == "KOAc" and 2 <= row["hours"] <= 8.5]
        self.assertEqual(self.shown_trials(), wanted)
        self.assertEqual(len(self.find_all("#parallel .trial-lines path")), len(wanted))
        self.choose("#filters", "Status", "infeasible")
        self.assertEqual(self.shown_trials(), [trial for trial in wanted if trials[trial]["cost"] > 7])
        self.type("Find", "nothing")
        self.assertRegex(self.texts("#trial-count")[0], "^No trials with hours from 2 up to 8.5")

    def test_the_parallel_coordinates_and_the_table_follow_each_other(self):
        study, rows = reaction(self.folder)
        self.open(study.report())
        self.drag_along(0, 0.9, 0.5)
        self.choose("#filters", "Range of", "hours")
        low, high = map(float, self.each("#filters [type=number]", "e.value"))
        self.assertAlmostEqual(low, 5, delta=0.1)
        self.drag_along(1, 0.9, 0.6)
        wanted = [i for i, row in enumerate(rows, 1) if low <= row["hours"] <= high and row["base"] == "KOAc"]
        self.assertEqual(self.shown_trials(), wanted)
        for axis in (0, 1):
            self.point_at(self.find_all("#parallel .overlay")[axis], 0.5, 0.1)
            self.click_here()
        self.assertEqual(self.texts("#trial-count"), ["Trials 1 to 25 of 40."])

        self.press("#pager", "Next")
        self.point_at(self.find("#trial-table tbody tr"), 0.1, 0.5)
        self.point_at(self.find("#trial-table tbody tr"), 0.12, 0.5)
        line = self.find("#parallel .pointed")
        self.assertIn(line.get_attribute("d"), self.each("#parallel .trial-lines path", "e.getAttribute('d')"))
        self.press("#pager", "Previous")
        self.point_at(self.find_all("#parallel .trial-lines path")[-1], nudge=14)
        self.point_at(self.find("#parallel .hover-area"), 0.13, 0.7)
        title = self.tip()[""]
        self.click_here()
        self.assertRegex(title, f"^Trial {self.texts('#trial-table .chosen td')[0]}: ")

        self.find("#parallel summary").click()
        self.find_all("#parallel [type=checkbox]")[3].click()
        self.assertNotIn("idle", self.texts("#parallel text"))
        self.assertIn("1 has no axis", self.texts("#parallel figcaption")[0])

    def test_users_text_stays_text(self):
        names = ["</script><script>alert(1)</script>", "<!-- \"'&amp; ${x} \\u003c"]
        values = ["<img src=x onerror=alert(2)>", "</td>]]>温度 \u2028😀", "__proto__"]
        study = Study(self.folder, [number(names[0]), labels(names[1], values)], {**MAXIMIZE, "output": "<b>y</b>"})
        study.tell(study.draw(12), lambda x, kind: {"<b>y</b>": x + values.index(kind), "<i>": "<iframe src=x>"})
        page = study.report()
        for scripts in (False, True):
            self.open(page, scripts=scripts)
            self.assertEqual(self.find_all("img, b, i, iframe"), [])
            self.assertEqual(len(self.find_all("script")), 3)
            rows = self.table("#trials")
            self.assertEqual(list(rows[0]), ["trial", "status", "<b>y</b>", *names, "<i>"])
            self.assertEqual({row[names[1]] for row in rows}, set(values))
        self.assertLessEqual({*names, *values}, set(self.texts("#map text")))
        self.point_at(self.find("#progress .panel .diamond path"))
        self.assertEqual(self.tip()["<i>"], "<iframe src=x>")
        saved = self.save("map")
        self.open(saved)
        self.assertLessEqual({*names, *values}, set(self.texts("text")))
        self.assertEqual(self.find_all("script, img, parsererror"), [])

    def test_without_scripts_the_answer_and_the_tables_show(self):
        study, rows = reaction(self.folder)
        self.open(study.report(), PHONE, scripts=False)
        self.assertEqual(self.find_all("svg"), [])
        self.assertIn("The highest feasible yield", self.find("#headline").text)
        for where in ("#details", "#runners-up", "#model-pictures", "#check", "#trials"):
            self.assertTrue(self.find(f"{where} table").is_displayed(), where)
        self.assertEqual([float(row["yield"]) for row in self.table("#trials")], [row["yield"] for row in rows])
        self.assert_flawless()

    def test_paper_gets_all_the_trials_and_nothing_wider_than_itself(self):
        study, _ = reaction(self.folder)
        self.open(study.report())
        self.script("addEventListener('beforeprint', () => (window.printed = document.body.cloneNode(true)))")
        document = self.browser.execute_cdp_cmd("Page.printToPDF", {})
        self.assertTrue(base64.b64decode(document["data"]).startswith(b"%PDF"))
        self.assertEqual(len(self.table()), 25)

        # The page as it was printed, on a screen as wide as the text on A4.
        self.script("document.body.replaceWith(window.printed)")
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        self.addCleanup(self.browser.execute_cdp_cmd, "Emulation.setEmulatedMedia", {"media": ""})
        self.resize((688, 1000))
        self.assertEqual(len(self.table()), 40)
        self.assertEqual(self.each("#progress svg", "e.getAttribute('width')"), ["700"])
        self.assertEqual(set(self.each("button, input", "e.checkVisibility()")), {False})
        self.assert_flawless()

    def test_a_study_that_is_empty_failed_tiny_flat_or_huge_in_its_numbers(self):
        study = Study(self.folder, [number("a"), number("b")], MAXIMIZE)

        def expect(words, figures):
            self.open(study.report())
            self.assertIn(words, self.find("#answer").text)
            self.assertEqual(len(self.find_all("figure")), figures)
            self.assert_flawless()

        expect("the study has no results", 0)
        study.sonde("ask", "-n", "3")
        expect("the study has no results", 1)
        study.sonde("tell", "--trial", "1-3", "--failed")
        expect("all 3 evaluations failed", 1)
        study.tell(study.draw(1), lambda a, b: {"y": 0})
        expect("There is no model yet", 2)
        study.tell(study.draw(5), lambda a, b: {"y": 0})
        expect("The highest y so far is 0", 6)
        study.tell(study.draw(5), lambda a, b: {"y": -1e200 * a})
        expect("The highest y so far", 6)


if __name__ == "__main__":
    unittest.main()
