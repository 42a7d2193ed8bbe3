"""The report of 100,000 trials stays small, and its controls still give the right trials."""

import unittest

from browser import BrowserTest
from studies import Study, labels, number

COUNT = 100_000
MAXIMIZE = {"type": "maximize", "output": "y"}


class Large(BrowserTest):
    def open_small(self, study):
        page = study.report()
        self.assertLess(page.stat().st_size, 10_000_000)
        self.open(page)
        self.assert_flawless()

    def test_all_the_trials_are_there(self):
        variables = [number("a", -5, 5), number("b", 0, 2), labels("kind", ["p", "q", "r"])]
        study = Study(self.folder, variables, MAXIMIZE, method="random")
        rows = study.tell(study.draw(COUNT), lambda a, b, kind: {"y": round(a + 3 * b + (kind == "q"), 4)})
        self.open_small(study)
        self.assertEqual(self.texts("#trial-count"), ["Trials 1 to 25 of 100,000."])
        self.assertIn("an even sample of 800 of the 100,000", self.texts("#parallel figcaption")[0])
        self.assertLess(self.script("return document.querySelectorAll('*').length"), 20_000)

        self.assertIn("The marks are an even sample", self.texts("#map figcaption")[0])
        marks = "return [...document.querySelectorAll('#map .panel path')].map(p => p.getAttribute('d')).join('')"
        self.assertTrue(1000 < self.script(marks).count("M") < 1600)

        self.press("#trial-table", "y")
        for shown, row in zip(self.table(), sorted(rows, key=lambda row: -row["y"])):
            self.assertEqual(row, rows[int(shown["trial"]) - 1])
            self.assertEqual([float(shown["y"]), float(shown["b"]), shown["kind"]], [row["y"], row["b"], row["kind"]])
            self.assertAlmostEqual(float(shown["a"]), row["a"], delta=5.1e-4)
        self.type("Find", "q")
        self.type("to", "3")
        count = sum(row["kind"] == "q" and row["y"] <= 3 for row in rows)
        self.assertIn(f"of {count:,} with", self.texts("#trial-count")[0])
        self.point_at(self.find("#progress .panel .diamond path"))
        self.assertEqual(self.tip()[""], f"Trial {study.result()['best']['trial']}: best")

    def test_trials_that_would_not_fit_are_thinned_and_the_best_is_kept(self):
        study = Study(self.folder, [number("a"), number("b")], MAXIMIZE, method="random")
        rows = study.tell(study.draw(12_000), lambda a, b: {"y": a + b, "log": f"{a} {b} " * 80})
        self.open_small(study)
        self.assertRegex(self.find("#trials > .note").text, "an even sample of [0-9,]+ of the 12,000 trials")
        self.choose("#filters", "Status", "best")
        self.assertEqual(rows[int(self.table()[0]["trial"]) - 1], max(rows, key=lambda row: row["y"]))


if __name__ == "__main__":
    unittest.main()
