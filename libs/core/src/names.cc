#include "sonde/core/internal/names.h"

#include <algorithm>
#include <cctype>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace sonde {
namespace {

// Levenshtein's distance, ignoring the case of ASCII letters.
std::size_t EditDistance(std::string_view a, std::string_view b) {
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string UnknownNameMessage(std::string_view kind, std::string_view name,
                               const std::vector<std::string>& choices) {
  constexpr std::size_t kMostListed = 30;
  constexpr std::size_t kLongestName = 100;
  const std::string_view head = name.substr(0, kLongestName);
  std::string message = fmt::format("unknown {} '{}{}'", kind, head, head == name ? "" : "...");
  if (choices.empty()) return message + "; there are none to choose from";

  const auto distance = [&](std::string_view choice) {
    return EditDistance(head, choice.substr(0, kLongestName));
  };
  const std::string& closest = *std::ranges::min_element(choices, {}, distance);
  const bool is_close = distance(closest) <= std::max<std::size_t>(head.size() < 4 ? 1 : 2, head.size() / 3);
  message += is_close ? fmt::format("; did you mean '{}'?", closest) : ".";

  const std::size_t listed = std::min(choices.size(), kMostListed);
  return fmt::format("{} The choices are: {}{}", message,
                     fmt::join(choices.begin(), choices.begin() + std::ptrdiff_t(listed), ", "),
                     listed < choices.size() ? ", ..." : "");
}

}  // namespace sonde
