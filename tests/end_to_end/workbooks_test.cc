// Workbooks that openpyxl and LibreOffice write, and ours as those two open them.

#include "cli/program.h"

namespace sonde::testing {
namespace {

const std::string kVariables =
    R"([{"name": "x", "min": 0, "max": 1}, {"name": "s", "values": ["=1+1", "007", "é"]}])";

class Workbooks : public ::testing::Test {
 protected:
  void SetUp() override {
    if (study.Try("/usr/bin/python3 -c 'import openpyxl' && command -v soffice").status != 0)
      GTEST_SKIP() << "This needs Debian's python3-openpyxl and libreoffice-calc.";
  }

  std::string Python(const std::string& code) const {
    return study.Do("/usr/bin/python3 -", "from openpyxl import Workbook, load_workbook\n" + code);
  }
  // The files that it saves go to the folder `office`.
  void SaveInOffice(const std::string& files) const {
    study.Do(
        "soffice -env:UserInstallation=file://$PWD/profile --headless --convert-to xlsx --outdir office " +
        files);
  }

  const Workspace study{kVariables};
};

TEST_F(Workbooks, OfBothWritersAreReadAlike) {
  Python(R"py(
import datetime
book = Workbook()
book.active.append(["Read me first"])
sheet = book.create_sheet("March")
for row in [[], [None, "Results"], [], [None, "S", "X", "Y (g)", "day"], [None, None, "-", "g"],
            [None, 7, 0.853, 1.234, datetime.date(2024, 3, 1)], [None, None, 0.25, "=D6*2"], [None, "é", 1, "#N/A"],
            [None, "Total", "=SUM(C6:C8)", "=SUM(D6:D7)"]]:
    sheet.append(row)
sheet.merge_cells("B6:B7")
sheet["C6"].number_format = "0.0%"
sheet.row_dimensions[7].hidden = True
book.save("formulas.xlsx")
sheet["D7"] = 2.468
book.save("values.xlsx"))py");
  SaveInOffice("formulas.xlsx");
  EXPECT_THAT(study.Refusal("sonde tell . formulas.xlsx"),
              HasSubstr("sheet 'March', row 7, column 'Y (g)': the workbook holds no value"));
  for (const std::string file : {"values.xlsx", "office/formulas.xlsx"}) {
    const std::string remarks = study.Try("rm -f study.db; sonde tell . " + file).errors;
    for (const char* remark :
         {"not 'Sheet'", "1 hidden row", "1 merged cell", "as units", "as a summary", "'85.3%' as 0.853"})
      EXPECT_THAT(remarks, HasSubstr(remark));
    EXPECT_EQ(
        study.Do("sonde export . --all"),
        "trial,state,x,s,y,day,why_failed\n1,done,0.853,007,1.234,2024-03-01,\n2,done,0.25,007,2.468,,\n");
  }
}

TEST_F(Workbooks, OursOpenInBothAndComeBack) {
  study.Do("sonde ask . -n 6 --out batch.xlsx");
  const Json asked = study.Trials();
  const Json seen = Json::parse(Python(R"(
import json
book = load_workbook("batch.xlsx")
sheet = book.active
print(json.dumps({"rows": list(sheet.values), "frozen": sheet.freeze_panes, "width": sheet.column_dimensions["B"].width,
                  "types": sorted({cell.data_type for cell in sheet["C"]})}))
for row in range(2, 8):
    sheet.cell(row, 4, f"=A{row}*10")
book.save("filled.xlsx"))"));
  EXPECT_EQ(seen["frozen"], "A2");
  EXPECT_GT(seen["width"], 12);
  EXPECT_EQ(seen["types"], Json({"s"}));
  for (std::size_t i = 0; i < 6; ++i) {
    EXPECT_NEAR(seen["rows"][i + 1][1].get<double>(), ValuesOf(asked)[i], 1e-15);
    EXPECT_EQ(seen["rows"][i + 1][2], asked[i]["variables"]["s"]);
  }
  SaveInOffice("batch.xlsx filled.xlsx");
  EXPECT_THAT(study.Try("sonde tell . office/batch.xlsx").errors,
              ::testing::StartsWith("recorded 0 results, 6 still pending"));
  study.Do("sonde tell . office/filled.xlsx");
  for (std::size_t i = 0; i < 6; ++i) {
    EXPECT_EQ(study.Trials()[i]["variables"], asked[i]["variables"]);
    EXPECT_EQ(study.Trials()[i]["outputs"]["y"], 10 * (i + 1));
  }
  study.Do("sonde result . --out r.xlsx; sonde export . --out e.xlsx; sonde predict . e.xlsx --out p.xlsx");
  EXPECT_EQ(Python("for name in 'rep': print([cell.data_type for cell in load_workbook(name + "
                   "'.xlsx').active[2]][-3:])"),
            "['n', 's', 'n']\n['n', 's', 'n']\n['n', 'n', 'n']\n");
}

TEST_F(Workbooks, ASheetIsNamedWhereSeveralFit) {
  Python(R"(
book = Workbook()
for name, rows in {"A": [["x", "s", "y"], [0.5, "é", 1]], "B #2": [["x", "s", "y"], [0.25, "é", 2]],
                   "Labels": [["name", "size"], ["é", 1], ["u", 2]]}.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book.save("b.xlsx"))");
  EXPECT_THAT(study.Refusal("sonde tell . b.xlsx"),
              HasSubstr("the sheets 'A', 'B #2' fit equally well; name one with --sheet"));
  EXPECT_THAT(study.Refusal("sonde tell . b.xlsx --sheet C"), HasSubstr("unknown sheet 'C'"));
  study.Do("sonde tell . b.xlsx --sheet a");
  study.Pose(R"(["x", {"name": "s", "descriptors": "b.xlsx#Labels"}])",
             kMinimize + R"(, "candidates": "b.xlsx#B #2")");
  EXPECT_THAT(ValuesOf(study.Ask(1)), ::testing::ElementsAre(0.25));
}

TEST_F(Workbooks, ABombIsRefusedUnderACapOnMemory) {
  study.Do("sonde ask . --out b.xlsx");
  Python(R"(
import struct, zipfile
with zipfile.ZipFile("b.xlsx") as plain, zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb:
    for name in plain.namelist():
        bomb.writestr(name, plain.read(name) + b" " * (300_000_000 if "sheet1" in name else 0))
    size = bomb.getinfo("xl/worksheets/sheet1.xml").file_size
open("liar.xlsx", "wb").write(open("bomb.xlsx", "rb").read().replace(struct.pack("<I", size), struct.pack("<I", 5000))))");
  // The sanitizers reserve far more addresses than any cap allows.
  const std::string capped =
      "if (ulimit -v 250000; sonde --version) &> /dev/null; then ulimit -v 250000; fi; sonde tell . ";
  EXPECT_THAT(study.Refusal(capped + "bomb.xlsx"), HasSubstr("unpacks to more than the limit of 100 MB"));
  EXPECT_THAT(study.Refusal(capped + "liar.xlsx"), HasSubstr("damaged workbook"));
}

TEST_F(Workbooks, ThatOfARegionOpensWithItsRanges) {
  study.Pose(R"([{"name": "x", "min": 0, "max": 1}, {"name": "s", "values": ["=a", "b"]}])",
             R"("goal": {"type": "region", "limits": [{"output": "y", "min": 0.3, "max": 0.7}]}, "seed": 1)");
  study.Formula(R"(x + 5 * (v["s"] == "b"))");
  const Json range = study.Run(20)["ranges"]["x"];
  study.Do("sonde result . --out r.xlsx");
  const Json book = Json::parse(
      Python("import json; print(json.dumps([[s.title, list(s.values)] for s in load_workbook('r.xlsx')]))"));
  EXPECT_EQ(book[0], Json({"ranges",
                           {{"variable", "min", "max", "value"},
                            {"x", range[0], range[1], nullptr},
                            {"s", nullptr, nullptr, "=a"}}}));
  EXPECT_EQ(book[1][0], "result");
  EXPECT_THAT(book[2].dump(), HasSubstr("95%"));
  EXPECT_THAT(study.Try("sonde result . --csv").errors, HasSubstr("its ranges are in"));
}

}  // namespace
}  // namespace sonde::testing
