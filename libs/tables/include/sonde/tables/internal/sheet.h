#pragma once

#include <string>
#include <variant>
#include <vector>

// Tables on their way out.
namespace sonde::tables {

// Empty text is an empty cell.
using Cell = std::variant<std::string, double, bool>;

struct Sheet {
  std::vector<std::string> columns;
  // Each has a cell for each column.
  std::vector<std::vector<Cell>> rows;
};

// A number keeps every digit.
std::string CellText(const Cell& cell);

// CSV that a Table reads back unchanged, and in which a spreadsheet finds no formula.
std::string CsvLine(const std::vector<std::string>& cells);
std::string CsvText(const Sheet& sheet);

struct NamedSheet {
  std::string name;
  const Sheet& sheet;
};

// The bytes of an .xlsx file. Numbers keep 16 digits. Throws InputError for a table or a cell that is too
// large for a workbook.
std::string WorkbookBytes(const std::vector<NamedSheet>& sheets);

}  // namespace sonde::tables
