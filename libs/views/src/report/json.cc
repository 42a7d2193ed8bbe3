#include "report/json.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "formatting.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {
namespace {

// The least and the greatest of the finite numbers, or infinities the wrong way round if there are none.
std::pair<double, double> FiniteExtent(const auto& numbers) {
  std::pair extent = {HUGE_VAL, -HUGE_VAL};
  for (const double number : numbers) {
    if (std::isfinite(number)) extent = {std::min(extent.first, number), std::max(extent.second, number)};
  }
  return extent;
}

}  // namespace

OrderedJson TextJson(std::string_view text) { return tables::Printable(text); }

OrderedJson RoundedJson(const Vector& numbers, int digits) {
  const auto [least, greatest] = FiniteExtent(numbers);
  const double spread = greatest > least ? greatest - least : HUGE_VAL;
  const double share = std::pow(10, 1 - digits);
  OrderedJson array = OrderedJson::array();
  for (const double number : numbers) {
    const double size = std::abs(number);
    array.push_back(tables::JsonNumber(RoundTo(number, share * std::clamp(spread, 1e-9 * size, size))));
  }
  return array;
}

OrderedJson ExactJson(const std::vector<double>& numbers) {
  OrderedJson array = OrderedJson::array();
  for (const double number : numbers) array.push_back(tables::JsonNumber(number));
  return array;
}

// Each number is written as `width` digits of base 64, from '?' to '~' but with '!' for the backslash. The
// code 0 stands for NaN, and the code k for (first + k - 1) * 10^exponent.
std::optional<OrderedJson> PackedJson(const std::vector<double>& numbers, int exponent) {
  constexpr int kWidest = 4;
  constexpr double kLargestExact = 0x1p52;
  const double scale = std::pow(10, -exponent);
  const auto [least, greatest] = FiniteExtent(numbers);
  const double first = std::round(least * scale);
  const double last_code = std::round(greatest * scale) - first + 1;
  if (!(std::abs(first) < kLargestExact && last_code < std::pow(64, kWidest))) return std::nullopt;
  int width = 1;
  while (last_code >= std::pow(64, width)) ++width;

  std::string digits;
  for (const double number : numbers) {
    const auto code = std::isfinite(number) ? std::llround(std::round(number * scale) - first + 1) : 0;
    for (int place = width - 1; place >= 0; --place) {
      const auto digit = static_cast<char>('?' + ((code >> (6 * place)) & 63));
      digits += digit == '\\' ? '!' : digit;
    }
  }
  return OrderedJson{
      {"digits", digits}, {"width", width}, {"first", tables::JsonNumber(first)}, {"exponent", exponent}};
}

}  // namespace sonde::views
