#include <xlsxwriter.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cmath>
#include <memory>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"
#include "sonde/tables/internal/sheet.h"
#include "sonde/tables/internal/text.h"

namespace sonde::tables {
namespace {

// libxlsxwriter prints numbers in the thread's locale, which a program round the library may have changed.
class PlainLocale {
 public:
  PlainLocale() : plain_(newlocale(LC_ALL_MASK, "C", nullptr)), earlier_(uselocale(plain_)) {}
  PlainLocale(const PlainLocale&) = delete;
  PlainLocale& operator=(const PlainLocale&) = delete;
  ~PlainLocale() {
    uselocale(earlier_);
    freelocale(plain_);
  }

 private:
  locale_t plain_;
  locale_t earlier_;
};

// A reader would take _x0041_ for the letter A, unless its first underscore is itself written as an escape.
std::string WithEscapesKept(std::string text) {
  for (std::size_t at = 0; (at = text.find("_x", at)) != std::string::npos; ++at) {
    const bool is_escape =
        text.find_first_not_of("0123456789abcdefABCDEF", at + 2) == at + 6 && text[at + 6] == '_';
    if (is_escape) text.insert(at + 1, "x005F_");
    at += is_escape ? 6 : 0;
  }
  return text;
}

// In characters. A spreadsheet shows at most 11 of a number, unless it is told otherwise.
double WidthOf(const Cell& cell) {
  const std::string text = CellText(cell);
  if (std::holds_alternative<double>(cell)) return std::min<double>(static_cast<double>(text.size()), 12);
  // The lead bytes from 0xE3 on are those of wide characters, such as Chinese ones.
  return static_cast<double>(std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0) != 0x80; }) +
                             std::ranges::count_if(text, [](unsigned char c) { return c >= 0xE3; }));
}

lxw_error WriteCell(lxw_worksheet* sheet, std::size_t row, std::size_t column, const Cell& cell,
                    lxw_format* text_format) {
  const auto r = static_cast<lxw_row_t>(row);
  const auto c = static_cast<lxw_col_t>(column);
  if (const bool* flag = std::get_if<bool>(&cell))
    return worksheet_write_boolean(sheet, r, c, *flag ? 1 : 0, nullptr);
  if (const double* number = std::get_if<double>(&cell); number != nullptr && std::isfinite(*number))
    return worksheet_write_number(sheet, r, c, *number, nullptr);
  const std::string text = WithEscapesKept(CellText(cell));
  if (text.empty()) return LXW_NO_ERROR;
  // libxlsxwriter would take such a text for its own markup, and write it unescaped. Two runs keep it text.
  if (text.starts_with("<r>") && text.ends_with("</r>")) {
    std::string head = text.substr(0, 1);
    std::string tail = text.substr(1);
    lxw_rich_string_tuple first = {nullptr, head.data()};
    lxw_rich_string_tuple second = {nullptr, tail.data()};
    std::array<lxw_rich_string_tuple*, 3> runs = {&first, &second, nullptr};
    return worksheet_write_rich_string(sheet, r, c, runs.data(), text_format);
  }
  return worksheet_write_string(sheet, r, c, text.c_str(), text_format);
}

// In the number format for text, a cell like =1+1 or 007 stays text even when the user edits it.
lxw_format* AddTextFormat(lxw_workbook* workbook, std::uint8_t alignment, bool is_header) {
  lxw_format* format = workbook_add_format(workbook);
  if (format == nullptr) throw std::bad_alloc();
  format_set_num_format(format, "@");
  format_set_align(format, alignment);
  if (alignment == LXW_ALIGN_LEFT) format_set_indent(format, 1);
  if (!is_header) return format;
  format_set_bold(format);
  format_set_bottom(format, LXW_BORDER_THIN);
  return format;
}

bool HoldsText(const Sheet& sheet, std::size_t column) {
  return std::ranges::any_of(sheet.rows, [&](const std::vector<Cell>& row) {
    return std::holds_alternative<std::string>(row[column]) && row[column] != Cell();
  });
}

void FillWorksheet(lxw_workbook* workbook, const Sheet& sheet, const std::string& name) {
  if (sheet.rows.size() >= LXW_ROW_MAX || sheet.columns.size() > LXW_COL_MAX) {
    throw InputError(fmt::format("{} rows of {} columns do not fit in a workbook; write CSV instead",
                                 sheet.rows.size(), sheet.columns.size()));
  }
  lxw_worksheet* worksheet = workbook_add_worksheet(workbook, name.c_str());
  if (worksheet == nullptr) throw std::bad_alloc();
  lxw_format* text_format = AddTextFormat(workbook, LXW_ALIGN_LEFT, /*is_header=*/false);
  lxw_format* over_text = AddTextFormat(workbook, LXW_ALIGN_LEFT, /*is_header=*/true);
  lxw_format* over_numbers = AddTextFormat(workbook, LXW_ALIGN_RIGHT, /*is_header=*/true);
  worksheet_freeze_panes(worksheet, 1, 0);

  std::vector<double> widths(sheet.columns.size(), 8);
  for (std::size_t row = 0; row <= sheet.rows.size(); ++row) {
    for (std::size_t column = 0; column < sheet.columns.size(); ++column) {
      const Cell cell = row == 0 ? Cell(sheet.columns[column]) : sheet.rows[row - 1][column];
      widths[column] = std::max(widths[column], WidthOf(cell));
      lxw_format* format = row > 0 ? text_format : HoldsText(sheet, column) ? over_text : over_numbers;
      if (const lxw_error error = WriteCell(worksheet, row, column, cell, format)) {
        throw InputError(fmt::format("a workbook cannot hold row {} of the column {}; write CSV instead. {}",
                                     row + 1, Quoted(sheet.columns[column]), lxw_strerror(error)));
      }
    }
  }
  constexpr double kWidest = 60;
  for (std::size_t column = 0; column < widths.size(); ++column) {
    const auto c = static_cast<lxw_col_t>(column);
    worksheet_set_column(worksheet, c, c, std::min(1.1 * widths[column] + 3, kWidest), nullptr);
  }
}

}  // namespace

std::string WorkbookBytes(const std::vector<NamedSheet>& sheets) {
  const PlainLocale locale;
  const TemporaryFile file("");
  std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> workbook(workbook_new(file.path().c_str()),
                                                                  lxw_workbook_free);
  if (!workbook) throw std::bad_alloc();
  for (const auto& [name, sheet] : sheets) FillWorksheet(workbook.get(), sheet, name);
  if (const lxw_error error = workbook_close(workbook.release()))
    throw std::runtime_error(fmt::format("cannot write a workbook: {}", lxw_strerror(error)));
  return ReadFile(file.path());
}

}  // namespace sonde::tables
