#include "sonde/problems/internal/volcano.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"

namespace sonde::problems {
namespace {

constexpr Index kVolcanoRows = 87;
constexpr Index kVolcanoColumns = 61;

Vector ParseHeights(std::string_view line, const std::string& place) {
  if (line.ends_with('\r')) line.remove_suffix(1);
  const Index count = line.empty() ? 0 : std::ranges::count(line, ',') + 1;
  if (count != kVolcanoColumns) {
    throw InputError(fmt::format("{}: need {} heights, got {}", place, kVolcanoColumns, count));
  }
  Vector heights(count);
  for (double& height : heights) {
    const std::string_view field = line.substr(0, line.find(','));
    const auto [stop, error] = std::from_chars(field.data(), field.data() + field.size(), height);
    if (error != std::errc() || stop != field.data() + field.size() || !std::isfinite(height)) {
      throw InputError(fmt::format("{}: '{}' is not a height", place, field.substr(0, 40)));
    }
    line.remove_prefix(std::min(field.size() + 1, line.size()));
  }
  return heights;
}

}  // namespace

Matrix ReadVolcano(const std::filesystem::path& path) {
  std::istringstream content(ReadFile(path));
  std::vector<Vector> rows;
  for (std::string line; std::getline(content, line);) {
    rows.push_back(ParseHeights(line, fmt::format("{}, line {}", path.string(), rows.size() + 1)));
  }
  if (std::ssize(rows) != kVolcanoRows) {
    throw InputError(fmt::format("{}: need {} lines, got {}", path.string(), kVolcanoRows, rows.size()));
  }
  Matrix heights(kVolcanoRows, kVolcanoColumns);
  for (Index i = 0; i < kVolcanoRows; ++i) heights.row(i) = rows[i];
  return heights;
}

}  // namespace sonde::problems
