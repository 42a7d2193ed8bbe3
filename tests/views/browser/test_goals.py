"""The report of each goal: its own picture, and then every control on the page."""

import itertools
import math
import unittest
from xml.etree import ElementTree

from browser import LAPTOP, PHONE, BrowserTest
from studies import PROGRAMS, Study, labels, number, reaction, run

SQUARE = [number("a"), number("b")]
OF_A_MODEL = ["importance", "map", "slices", "held-out", "parallel"]


def hill(a, b):
    return {"y": 10 - 20 * ((a - 0.3) ** 2 + (b - 0.6) ** 2)}


class Goals(BrowserTest):
    def drawn(self, figure):
        return self.each(f"#{figure}", "e.querySelector('svg').outerHTML + e.lastChild.textContent")[0]

    def use_choices(self, figure):
        """Each list has to change the picture, with each of its options."""
        for name in self.each(f"#{figure} label:not([hidden]) select", "e.name"):
            if self.each(f'#{figure} select[name="{name}"]', "e.disabled")[0]:
                self.choose(f"#{figure}", "Show", "what the model expects")
            first = self.chosen(f"#{figure}", name)
            pictures = [self.drawn(figure)]
            for text in self.texts(f'#{figure} select[name="{name}"] option:enabled:not(:checked)'):
                self.choose(f"#{figure}", name, text)
                pictures.append(self.drawn(figure))
                self.assert_flawless()
            self.assertEqual(len(set(pictures)), len(pictures), f"{name} of {figure}")
            self.choose(f"#{figure}", name, first)

    def use_trials(self):
        count = self.texts("#trial-count")[0]
        name = self.chosen("#filters", "Range of")
        self.find(f'#trial-table button[name="{name}"]').click()
        values = [float(row[name]) for row in self.table()]
        self.assertIn(values, [sorted(values), sorted(values, reverse=True)])
        narrowings = [lambda: self.type("Find", "3"), lambda: self.type("from", str(sorted(values)[-3]))]
        if self.find_all("#parallel"):
            narrowings.append(lambda: self.drag_along(0, 0.95, 0.5))
        if len(statuses := self.texts('#filters select[name="Status"] option')) > 2:
            narrowings.append(lambda: self.choose("#filters", "Status", statuses[-1]))
        for narrow in narrowings:
            narrow()
            self.assertIn("out of", self.texts("#trial-count")[0])
            self.press("#filters", "Clear filters")
            self.assertEqual(self.texts("#trial-count")[0], count)

    def use_everything(self, page, figures):
        self.open(page)
        self.assertEqual(self.each("figure", "e.id"), figures)
        self.assert_flawless()
        for figure in figures:
            self.use_choices(figure)
            for mark in self.find_all(f"#{figure} .panel .marks path[d^=M]")[:1]:
                self.point_at(mark, nudge=2)
                self.assertTrue(self.tip(), figure)
            saved = ElementTree.parse(self.save(figure)).getroot()
            self.assertEqual(saved.tag, "{http://www.w3.org/2000/svg}svg")
            self.assertIn(self.texts(f"#{figure} svg")[0], "".join(saved.itertext()))
        self.use_trials()
        self.resize(PHONE)
        self.wait_for(lambda: self.each("#progress svg", "e.clientWidth")[0] < PHONE[0])
        self.assert_flawless()
        self.open(page, LAPTOP)

    def test_maximize_under_a_constraint(self):
        study, rows = reaction(self.folder)
        self.use_everything(study.report(), ["progress", *OF_A_MODEL])
        best = max((row for row in rows if row["cost"] <= 7), key=lambda row: row["yield"])
        self.assertIn(f"in trial {rows.index(best) + 1},", self.texts("#headline")[0])
        self.assertEqual([self.chosen("#map", side) for side in ("Across", "Up")], ["base", "ligand"])
        self.assertEqual(len(self.find_all("#map .cell")), 8)
        self.assertEqual(len(self.find_all("#progress .best-so-far")), 1)

    def test_minimize_with_a_conditional_variable(self):
        variables = [labels("model", ["tree", "ridge"]), number("penalty", 1, 100, log=True, when={"model": ["ridge"]})]
        study = Study(self.folder, variables, {"type": "minimize", "output": "y"})
        points = [{"model": "tree", "penalty": ""}] + [{"model": "ridge", "penalty": 1.5**i} for i in range(11)]
        study.tell(points, lambda _, penalty: {"y": 1 + math.log(penalty / 9) ** 2 if penalty else 4})
        self.use_everything(study.report(), ["progress", *OF_A_MODEL])
        self.point_at(self.find("#map image"), 0.43, 0.55)
        self.assertEqual(self.tip()["model"], "ridge")
        self.point_at(self.find("#map image"), 0.43, 0.25)
        self.assertEqual(self.tip(), {})

    def test_target(self):
        study = Study(self.folder, SQUARE, {"type": "target", "output": "y", "value": 8})
        study.tell(study.draw(20), hill)
        self.use_everything(study.report(), ["progress", *OF_A_MODEL])
        self.assertIn("target: y = 8", self.texts("#map .legend"))

    def test_desirability(self):
        objectives = [{"maximize": "y", "worst": 0, "best": 10}, {"minimize": "c", "worst": 2, "best": 0}]
        study = Study(self.folder, SQUARE, {"type": "desirability", "objectives": objectives})
        study.tell(study.draw(20), lambda a, b: {**hill(a, b), "c": a + b})
        self.use_everything(study.report(), ["progress", *OF_A_MODEL])
        self.assertEqual(self.chosen("#map", "Output"), "desirability")
        for row in self.table():
            expected = math.sqrt(max(0, float(row["y"]) / 10) * (1 - float(row["c"]) / 2))
            self.assertAlmostEqual(float(row["desirability"]), expected, delta=1e-3)

    def test_pareto(self):
        objectives = [{"maximize": "y"}, {"minimize": "c"}, {"maximize": "d"}]
        study = Study(self.folder, SQUARE, {"type": "pareto", "objectives": objectives}, noise="none")
        study.tell(study.draw(20), lambda a, b: {**hill(a, b), "c": a + b, "d": 1 + a})
        self.use_everything(study.report(), ["front", "progress", *OF_A_MODEL])
        front = study.result()["front"]
        self.choose("#front", "Across", "d")
        diamonds = self.find("#front .panel .diamond path")
        self.assertEqual(diamonds.get_attribute("d").count("M"), len(front))
        self.point_at(diamonds)
        self.assertEqual(self.tip()[""], f"Trial {front[0]['trial']}: on the front")
        self.choose("#front", "Up", "d")
        self.assertEqual(self.chosen("#front", "Across"), "y")

    def test_level_set(self):
        study = Study(self.folder, SQUARE, {"type": "level-set", "output": "y", "above": 8.75}, grid_points=400)
        study.tell(study.draw(24), hill)
        self.use_everything(study.report(), ["map", "progress", "importance", "slices", "held-out", "parallel"])
        # The set is the disc of radius 0.25 about (0.3, 0.6).
        frame = self.each("#map image", "e.getBBox()")[0]
        edge = self.each("#map .limit", "e.getBBox()")[0]
        self.assertAlmostEqual(edge["x"] / frame["width"], 0.05, delta=0.02)
        self.assertAlmostEqual(edge["y"] / frame["height"], 0.15, delta=0.02)
        self.assertAlmostEqual(edge["width"] / frame["width"], 0.5, delta=0.03)

    def test_region(self):
        limits = [{"output": "y", "min": 0.2, "max": 0.8}, {"output": "c", "max": 0.7}]
        study = Study(self.folder, SQUARE, {"type": "region", "limits": limits}, grid_points=400)
        study.tell(study.draw(24), lambda a, b: {"y": a, "c": b})
        figures = ["ranges", "map", "progress", "importance", "slices", "held-out", "parallel"]
        self.use_everything(study.report(), figures)
        for attribute in ("stroke", "stroke-dasharray"):
            self.assertEqual(len(set(self.each("#map .limit", f"e.getAttribute('{attribute}')"))), 3)
        low, high = study.result()["ranges"]["a"]
        frame, box = self.each("#map image", "e.getBBox()")[0], self.each("#map .ranges", "e.getBBox()")[0]
        self.assertAlmostEqual(box["x"] / frame["width"], low, delta=0.005)
        self.assertAlmostEqual(box["width"] / frame["width"], high - low, delta=0.005)
        # Along a, the limits hold from 0.2 on, up to 0.8, and throughout.
        above, below, throughout = self.each("#ranges .holds", "e.getBBox()")[:3]
        self.assertAlmostEqual(above["x"] / throughout["width"], 0.2, delta=0.01)
        self.assertAlmostEqual(below["width"] / throughout["width"], 0.8, delta=0.01)

    def test_top_k_of_sequences(self):
        variants = [{"variant": "".join(letters)} for letters in itertools.product("ACGT", repeat=3)]
        goal = {"type": "top-k", "output": "y", "k": 4}
        study = Study(self.folder, [{"name": "variant", "sequence": True}], goal, variants)
        study.tell(study.random.sample(variants, 32), lambda v: {"y": 5 * (v[1] == "G") + "ACGT".index(v[0])})
        self.use_everything(study.report(), ["members", "progress", "letters-0", "held-out"])
        self.point_at(self.find_all("#letters-0 .cell")[6], 0.5, 0.5)
        self.assertEqual(self.tip()[""], "G at position 2")
        means = [float(study.predict(point)["y_mean"]) for point in variants if point["variant"][1] == "G"]
        self.assertAlmostEqual(float(self.tip()["y, on average"]), sum(means) / len(means), delta=0.06)
        self.assertEqual({row["variant"][:2] for row in self.table("#details")}, {"TG"})
        self.assertEqual({row["variant"][:2] for row in self.table("#runners-up")}, {"GG"})

    def test_diverse_set(self):
        genes = [{"a": i % 7 / 6, "b": i // 7 / 6, "gene": f"G{i:02}"} for i in range(49)]
        study = Study(
            self.folder, [{"name": "a"}, {"name": "b"}], {"type": "diverse-set", "output": "y", "k": 3}, genes
        )
        study.tell(genes[::3], lambda a, b, _: hill(a, b))
        self.use_everything(study.report(), ["members", "progress", *OF_A_MODEL])
        for place, member in enumerate(study.result()["set"], 1):
            self.assertIn(f"{place}. {member['variables']['gene']}", self.texts("#members text"))

    def test_algorithm(self):
        page = self.folder / "report.html"
        page.write_text(run([PROGRAMS / "algorithm-report"]), encoding="utf-8")
        self.use_everything(page, ["members", "progress", *OF_A_MODEL])
        self.assertIn("1. 1, ", self.texts("#members svg")[0])

    def test_bilevel(self):
        variables = [number(name, level="leader") for name in "ab"] + [number(name, level="follower") for name in "pq"]
        study = Study(
            self.folder, variables, {"type": "bilevel", "leader": {"maximize": "y"}, "follower": {"minimize": "f"}}
        )
        study.tell(study.draw(50), lambda a, b, p, q: {"y": a * (1 - p) + b * q, "f": (p - a) ** 2 + (q - 0.5) ** 2})
        self.use_everything(study.report(), ["replies", "progress", *OF_A_MODEL])
        self.choose("#replies", "Leader's variable", "a")
        self.choose("#replies", "Follower's variable", "p")
        self.assertTrue(self.find_all("#replies .plausible rect"))
        self.point_at(self.find_all("#replies .reply")[1])
        self.assertEqual(self.tip()["a"], "0")
        self.assertAlmostEqual(float(self.tip()["p"]), 0, delta=0.1)

    def test_mixture(self):
        variables = [number(name, 0, 100) for name in "abcd"]
        study = Study(self.folder, variables, {"type": "maximize", "output": "y"}, rules=["a + b + c + d == 100"])
        shares = [point for point in itertools.product(range(0, 101, 25), repeat=4) if sum(point) == 100]
        study.tell([dict(zip("abcd", point)) for point in shares], lambda a, b, c, d: {"y": a * b * c / 1000 + a / 9})
        self.use_everything(study.report(), ["progress", "importance", "triangle", *OF_A_MODEL[1:]])
        for corner, name in {"Top": "c", "Left": "a", "Right": "b"}.items():
            self.choose("#triangle", corner, name)
        self.point_at(self.find("#triangle image"), 0.35, 0.1)
        tip = self.tip()
        self.assertEqual([tip[name] for name in "abc"], ["60", "30", "10"])
        expected = float(study.predict({"a": 60, "b": 30, "c": 10, "d": 0})["y_mean"])
        self.assertAlmostEqual(float(tip["y"].split(",")[0]), expected, delta=0.6)

    def test_go(self):
        run([PROGRAMS / "sonde", "init", self.folder, "--example", "many-prices"])
        run([PROGRAMS / "sonde", "run", self.folder, "--budget", "50000", "--report"])
        for screen in (LAPTOP, PHONE):
            self.open(self.folder / "report.html", screen)
            self.assert_flawless()
        self.assertIn("profit is 919.4", self.texts("#headline")[0])
        self.assertEqual(len(self.table("#groups")), 19)


if __name__ == "__main__":
    unittest.main()
