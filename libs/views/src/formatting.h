#pragma once

#include <string>
#include <vector>

#include "sonde/study/internal/checked_problem.h"
#include "sonde/study/result.h"

// Numbers, cells and rows for people to read.
namespace sonde::views {

// The first row is the header.
using Rows = std::vector<std::vector<std::string>>;

// A number is cut to five digits, unless it is whole.
std::string Short(const study::Value& value);
// Without the digits beyond the leading one of `resolution`: 46.714 at a resolution of 0.3 is 46.7.
std::string Rounded(double value, double resolution);
// The same as a number. Without a resolution above 0, it is the value itself.
double RoundTo(double value, double resolution);

// The value of each name, with every digit, or empty text where there is none.
std::vector<std::string> Cells(const study::Values& values, const std::vector<std::string>& names);

// Rows as text in columns.
std::string Aligned(const Rows& rows);

std::vector<std::string> Joined(std::vector<std::string> first, const std::vector<std::string>& second);
// The outputs of the problem's task, and then the other known ones.
std::vector<std::string> AllOutputs(const study::CheckedProblem& problem);
// The model's estimate at a member of a set or, for an output that is known beforehand, its value.
study::Estimate EstimateOf(const study::Point& member, const std::string& output);
// The name for a column that sonde adds, with underscores appended while the problem has one like it.
std::string Unclaimed(const study::CheckedProblem& problem, std::string name);
// `names`, and then the other keys of `values`.
std::vector<std::string> WithKeysOf(std::vector<std::string> names, const study::Values& values);

}  // namespace sonde::views
