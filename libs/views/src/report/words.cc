#include "report/words.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace sonde::views {

std::string Grouped(std::ptrdiff_t count) {
  return count < 1000 ? std::to_string(count) : fmt::format("{},{:03}", Grouped(count / 1000), count % 1000);
}

std::string Quantified(std::ptrdiff_t count, std::string_view noun) {
  return fmt::format("{} {}{}", Grouped(count), noun, count == 1 ? "" : "s");
}

std::string Percent(double share) {
  if (share < 0.001) return "under 0.1%";
  if (share >= 0.995 && share < 1) return "over 99%";
  return fmt::format("{:.{}f}%", 100 * share, share < 0.0095 ? 1 : 0);
}

std::string ScoreText(double score) {
  return score < 0 ? "below 0" : score > 0.99 ? "over 0.99" : fmt::format("{:.2f}", score);
}

std::string Listed(const std::vector<std::string>& parts) {
  if (parts.size() < 2) return parts.empty() ? "" : parts[0];
  return fmt::format("{} and {}", fmt::join(parts.begin(), parts.end() - 1, ", "), parts.back());
}

std::string FirstLine(const std::string& text) { return text.substr(0, text.find('\n')); }

std::string AsSentence(std::string remark) {
  if (!remark.empty() && remark[0] >= 'a' && remark[0] <= 'z') remark[0] += 'A' - 'a';
  return remark + '.';
}

std::string Prose(std::vector<std::string> sentences) {
  std::erase(sentences, "");
  return fmt::format("{}", fmt::join(sentences, " "));
}

}  // namespace sonde::views
