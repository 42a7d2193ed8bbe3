#include "sonde/problems/internal/volcano.h"

#include <fmt/format.h>

#include "rows.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"

namespace sonde::problems {

Matrix ReadVolcano(const std::filesystem::path& path) {
  constexpr Index kRows = 87;
  constexpr Index kColumns = 61;
  const std::string text = ReadFile(path);
  RowReader rows(path.string(), text);
  std::vector<double> heights;
  while (rows.Next()) {
    if (rows.fields().size() != kColumns)
      rows.Refuse(fmt::format("need {} heights, got {}", kColumns, rows.fields().size()));
    for (std::size_t j = 0; j < kColumns; ++j) heights.push_back(rows.Number(j));
  }
  if (heights.size() != kRows * kColumns) {
    throw InputError(
        fmt::format("{}: need {} lines, got {}", path.string(), kRows, heights.size() / kColumns));
  }
  return Matrix::Map(heights.data(), kColumns, kRows).transpose();
}

}  // namespace sonde::problems
