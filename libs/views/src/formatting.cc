#include "formatting.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include <fmt/format.h>

#include "sonde/tables/internal/text.h"

namespace sonde::views {

using tables::FormatNumber;

std::string Short(const study::Value& value) {
  return value.is_number() ? tables::ShortNumber(value.number()) : ToText(value);
}

std::string Rounded(double value, double resolution) {
  if (!(resolution > 0) || !std::isfinite(resolution + value)) return Short(value);
  return FormatNumber(RoundTo(value, resolution));
}

double RoundTo(double value, double resolution) {
  if (!(resolution > 0) || !std::isfinite(resolution + value)) return value;
  const double place = std::floor(std::log10(resolution));
  if (std::abs(value) < std::pow(10, place) / 2) return 0;
  const double decimals = std::clamp(std::floor(std::log10(std::abs(value))) - place, 0.0, 16.0);
  return std::strtod(fmt::format("{:.{}e}", value, static_cast<int>(decimals)).c_str(), nullptr);
}

std::vector<std::string> Cells(const study::Values& values, const std::vector<std::string>& names) {
  std::vector<std::string> cells;
  for (const std::string& name : names) {
    const auto found = values.find(name);
    cells.push_back(found != values.end() ? ToText(found->second) : "");
  }
  return cells;
}

std::string Aligned(const Rows& rows) {
  const auto width = [](const std::string& text) -> std::size_t {
    return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
  };
  std::vector<std::size_t> widths(rows.empty() ? 0 : rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width(row[i]));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i)
      line += "  " + row[i] + std::string(widths[i] - width(row[i]), ' ');
    text += line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::vector<std::string> Joined(std::vector<std::string> first, const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<std::string> AllOutputs(const study::CheckedProblem& problem) {
  std::vector<std::string> names = problem.outputs;
  for (const study::KnownOutput& known : problem.known_outputs) {
    if (std::ranges::count(names, known.name) == 0) names.push_back(known.name);
  }
  return names;
}

study::Estimate EstimateOf(const study::Point& member, const std::string& output) {
  if (member.model.contains(output)) return member.model.at(output);
  const double value = member.outputs.at(output).number();
  return {value, 0, value, value};
}

std::string Unclaimed(const study::CheckedProblem& problem, std::string name) {
  const std::vector<std::string> own = Joined(problem.InputNames(), AllOutputs(problem));
  while (std::ranges::count(own, name) > 0) name += '_';
  return name;
}

std::vector<std::string> WithKeysOf(std::vector<std::string> names, const study::Values& values) {
  for (const auto& [name, value] : values) {
    if (std::ranges::find(names, name) == names.end()) names.push_back(name);
  }
  return names;
}

}  // namespace sonde::views
