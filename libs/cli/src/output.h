#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sonde/report/internal/table.h"
#include "sonde/study/internal/trial.h"

namespace sonde::cli {

// To standard output. Throws if it cannot all be written.
void Print(std::string_view text);
// A line to standard error.
void Remark(const std::string& text);

// For reading rather than for reading back.
std::string Short(const study::Value& value, int digits = 5);
// Without the digits beyond the leading one of `resolution`: 46.714 at a resolution of 0.3 is 46.7.
std::string Rounded(double value, double resolution);

// The trial's value for each name, with every digit, or empty where it has none.
std::vector<std::string> Cells(const study::Trial& trial, const std::vector<std::string>& names);
// The same as a JSON object.
std::string JsonObject(const study::Trial& trial, const std::vector<std::string>& names);
// One element to a line.
std::string JsonArray(const std::vector<std::string>& elements, std::string_view indent = "");

// Rows, of which the first is the header, as text and for a page.
std::string Aligned(const std::vector<std::vector<std::string>>& rows);
report::Table PageTable(const std::vector<std::vector<std::string>>& rows, std::string note);

std::vector<std::string> Joined(std::vector<std::string> first, const std::vector<std::string>& second);
// `names`, and then the other keys of `values`.
std::vector<std::string> WithKeysOf(std::vector<std::string> names, const study::Values& values);

}  // namespace sonde::cli
