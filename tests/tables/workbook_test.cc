// Workbooks that are written here by hand. end_to_end/workbooks_test.cc has those of real programs.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "sonde/tables/internal/sheet.h"
#include "support/errors.h"
#include "support/zip.h"
#include "text_table.h"

namespace sonde::tables {
namespace {

using sonde::testing::WorkbookOfParts;

const std::string kOneSheet = "<w><sheet name='S' r:id='1'/></w>";
const std::string kHeader = "<row><c t='inlineStr'><is><t>x</t></is></c><c t='str'><v>y</v></c></row>";

Table Open(const std::string& bytes) { return Table({bytes, "t.xlsx"}, {{{.name = "x"}, {.name = "y"}}}); }
Table WithRows(const std::string& rows, const std::string& list = kOneSheet) {
  return Open(WorkbookOfParts({list, "<t/>", "<s/>", "<s>" + kHeader + rows + "</s>"}));
}

TEST(Workbook, ReadsPrefixedElementsRunsOfTextAndStyles) {
  const Table table = Open(WorkbookOfParts(
      {"<x:w><x:workbookPr date1904='1'/><x:sheet name='S' r:id='2'/></x:w>",
       "<t><si><r><t>a</t></r><r><t>_x0026_b_x005F_x0041_</t></r><rPh><t>guide</t></rPh></si></t>",
       R"(<s><numFmts><numFmt numFmtId='170' formatCode='0.0 "days"'/><numFmt numFmtId='171' formatCode='[h]:mm'/></numFmts>
          <cellStyleXfs><xf numFmtId='9'/></cellStyleXfs>
          <cellXfs><xf numFmtId='170'/><xf numFmtId='14'/><xf numFmtId='171'/><xf numFmtId='10'/></cellXfs></s>)",
       "<s/>",
       "<x:s>" + kHeader +
           "<x:row r='7'><x:c t='s'><x:v>0</x:v></x:c><c r='B7'><v>1.234</v></c><c s='1'><v>366.5</v></c>"
           "<c s='2'><v>1.5</v></c><c s='3'><v>0.853</v></c></x:row></x:s>"}));
  EXPECT_EQ(table.Text(0, 0), "a&b_x0041_");
  EXPECT_EQ(table.Number(0, 1), 1.234);
  EXPECT_EQ(table.Text(0, 2), "1905-01-01 12:00:00");
  EXPECT_EQ(table.Text(0, 3), "36:00:00");
  EXPECT_EQ(table.Text(0, 4), "85.3%");
  EXPECT_EQ(table.Number(0, 4), 0.853);
  EXPECT_EQ(table.Place(0), "t.xlsx, sheet 'S', row 7");
}

TEST(Workbook, TakesNoPlaceholderForTheValueOfAFormula) {
  const std::string row = "<row><c><v>1</v></c><c><f>A2*2</f><v>0</v></c></row>";
  EXPECT_EQ(WithRows(row).Number(0, 1), 0);
  EXPECT_REFUSED(WithRows(row, "<w><sheet name='S' r:id='1'/><calcPr fullCalcOnLoad='1'/></w>").Number(0, 1),
                 "no value for the formula '=A2*2'");
}

TEST(Workbook, KnowsASummaryByItsFormulas) {
  const std::string rows =
      "<row><c><v>1</v></c><c><v>5</v></c></row><row><c><v>4</v></c><c><v>2</v></c></row>";
  const std::string middle = "<c><f>AVERAGE(A$2:A3)</f><v>2.5</v></c>";
  EXPECT_EQ(WithRows(rows + "<row>" + middle + "<c><f>MAX(B2:B3)</f><v>5</v></c></row>").rows(), 2);
  EXPECT_EQ(WithRows(rows + "<row>" + middle + "<c><v>9</v></c></row>").rows(), 3);
}

TEST(Workbook, RefusesWhatCouldTakeMuchMemoryOrTime) {
  const auto repeated = [](const std::string& piece, int count) {
    std::string text;
    while (count-- > 0) text += piece;
    return text;
  };
  EXPECT_REFUSED(Open(WorkbookOfParts({"<!DOCTYPE w [<!ENTITY a 'b'>]><w/>"})), "declares a document type");
  EXPECT_REFUSED(WithRows(repeated("<a>", 100)), "nest too deeply");
  EXPECT_REFUSED(WithRows("<row a='" + std::string(2 << 20, 'a') + "'/>"), "a tag is longer");
  EXPECT_REFUSED(WithRows("<row><c t='str'><v>" + std::string(1 << 20, 'a') + "</v></c></row>"),
                 "a cell is longer");
  EXPECT_REFUSED(WithRows(repeated("<row><c r='XFD1'><v>1</v></c></row>", 2000)), "more than the limit");
  EXPECT_REFUSED(
      Open(WorkbookOfParts({kOneSheet, "<t><si><t>" + std::string(200'000, 'a') + "</t></si></t>", "<s/>",
                            "<s>" + repeated("<row><c t='s'><v>0</v></c></row>", 1000) + "</s>"})),
      "more than the limit");
}

TEST(Workbook, RefusesDamage) {
  EXPECT_REFUSED(WithRows("<row><c t='s'><v>5</v></c></row>"), "a text that is not there");
  EXPECT_REFUSED(WithRows("<row><c r='B2'><v>1</v></c><c r='A2'><v>1</v></c></row>"), "out of place");
  EXPECT_REFUSED(WithRows("<row><c><v>1</v></row>"), "mismatched tag");
  EXPECT_REFUSED(Open(sonde::testing::StoredZip({{"content.xml", "<a/>"}})),
                 "an OpenDocument file; save it as .xlsx");
  const std::string whole =
      WorkbookOfParts({kOneSheet, "<t/>", "<s/>", "<s>" + kHeader + "<row><c><v>777</v></c></row></s>"});
  EXPECT_REFUSED(Open(std::string(whole).replace(whole.find("777"), 3, "778")), "CRC error");
  for (std::size_t length = 4; length < whole.size(); length += 37)
    EXPECT_REFUSED(Open(whole.substr(0, length)), "damaged workbook");
}

TEST(Workbook, ReadsBackWhatItWrote) {
  const std::vector<std::string> texts = {"=1+1",     "007",    "'a",   "_x0041_", "<r><t>b</t></r>",
                                          "a\nb\x01", "é & 水", "1,234"};
  Sheet sheet = {{"y", "x"}};
  for (const std::string& text : texts) sheet.rows.push_back({-1.234e-7, text});
  const Table table = Open(WorkbookBytes({{"trials", sheet}}));
  ASSERT_EQ(table.rows(), texts.size());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    EXPECT_EQ(table.Number(row, 0), -1.234e-7);
    EXPECT_EQ(table.Text(row, 1), texts[row]);
  }
  EXPECT_REFUSED(WorkbookBytes({{"trials", Sheet{{"x"}, {{std::string(40'000, 'a')}}}}}),
                 "cannot hold row 2 of the column 'x'");
}

}  // namespace
}  // namespace sonde::tables
