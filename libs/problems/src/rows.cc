#include "rows.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde::problems {
namespace {

// Removes and returns the text before the next `separator`, and removes that too.
std::string_view TakeUntil(std::string_view& text, char separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(head.size() + 1, text.size()));
  return head;
}

}  // namespace

bool RowReader::Next() {
  fields_.clear();
  if (rest_.empty()) return false;
  ++line_;
  std::string_view line = TakeUntil(rest_, '\n');
  if (line.ends_with('\r')) line.remove_suffix(1);
  const bool ends_with_empty_field = line.ends_with(',');
  while (!line.empty()) fields_.push_back(TakeUntil(line, ','));
  if (ends_with_empty_field) fields_.emplace_back();
  return true;
}

std::string_view RowReader::Text(std::size_t column) const {
  if (column >= fields_.size())
    Refuse(fmt::format("need at least {} fields, got {}", column + 1, fields_.size()));
  return fields_[column];
}

double RowReader::Number(std::size_t column) const {
  const std::string_view field = Text(column);
  double number = 0;
  const auto [stop, error] = std::from_chars(field.data(), field.data() + field.size(), number);
  if (error != std::errc() || stop != field.data() + field.size() || !std::isfinite(number)) {
    Refuse(fmt::format("'{}' is not a number", field.substr(0, 40)));
  }
  return number;
}

std::size_t RowReader::Find(std::string_view heading) const {
  const auto found = std::ranges::find(fields_, heading);
  if (found == fields_.end()) Refuse(fmt::format("there is no column '{}'", heading));
  return found - fields_.begin();
}

void RowReader::Refuse(const std::string& reason) const {
  throw InputError(fmt::format("{}, line {}: {}", name_, line_, reason));
}

}  // namespace sonde::problems
