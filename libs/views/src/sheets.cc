#include "sheets.h"

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "sonde/tables/internal/json_writer.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {
namespace {

std::string JsonOfSheet(const tables::Sheet& sheet) {
  tables::OrderedJson list = tables::OrderedJson::array();
  for (const std::vector<tables::Cell>& row : sheet.rows) {
    tables::OrderedJson& object = list.emplace_back(tables::OrderedJson::object());
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (row[i] == tables::Cell()) continue;
      std::string key = sheet.columns[i];
      while (key.empty() || object.contains(key)) key += '_';
      const double* number = std::get_if<double>(&row[i]);
      object[key] = number != nullptr
                        ? tables::JsonNumber(*number)
                        : std::visit([](const auto& value) { return tables::OrderedJson(value); }, row[i]);
    }
  }
  return tables::JsonDocument(list);
}

}  // namespace

void AppendCells(const study::Values& values, const std::vector<std::string>& names,
                 std::vector<tables::Cell>& row) {
  for (const std::string& name : names) {
    const auto found = values.find(name);
    if (found == values.end()) {
      row.emplace_back();
    } else if (found->second.is_number()) {
      row.emplace_back(found->second.number());
    } else if (found->second.is_boolean()) {
      row.emplace_back(found->second.boolean());
    } else {
      row.emplace_back(ToText(found->second));
    }
  }
}

std::string FileOfSheet(const tables::Sheet& sheet, FileFormat format, const std::string& name) {
  if (format == FileFormat::kWorkbook) return tables::WorkbookBytes({{name, sheet}});
  if (format == FileFormat::kJson) return JsonOfSheet(sheet);
  std::string text = tables::CsvText(sheet);
  const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
  if (format == FileFormat::kCsvForExcel && !std::ranges::all_of(text, is_ascii)) text.insert(0, "\uFEFF");
  return text;
}

FileFormat FormatOfFile(const std::filesystem::path& path) {
  const std::string ending = tables::Fold(path.extension().string());
  if (ending == ".csv") return FileFormat::kCsvForExcel;
  if (ending == ".json") return FileFormat::kJson;
  if (ending == ".xlsx") return FileFormat::kWorkbook;
  throw InputError(fmt::format("cannot tell what to write to {}; end its name with .csv, .json or .xlsx",
                               tables::Quoted(path.string())));
}

}  // namespace sonde::views
