#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include <nlohmann/json.hpp>

#include "sonde/core/matrix.h"
#include "sonde/tables/internal/json_writer.h"

// Numbers and text as the page's script takes them. libs/views/page/types.d.ts describes the whole.
namespace sonde::views {

using tables::OrderedJson;

OrderedJson TextJson(std::string_view text);

// An array, with null for NaN. Each number keeps `digits` digits, or more if those would hide how it differs
// from the others.
OrderedJson RoundedJson(const Vector& numbers, int digits = 4);

// An array with every digit, and null for NaN.
OrderedJson ExactJson(const std::vector<double>& numbers);

// The same numbers in 1 to 4 characters each, if that is possible. They must be multiples of 10^exponent.
std::optional<OrderedJson> PackedJson(const std::vector<double>& numbers, int exponent);

}  // namespace sonde::views
