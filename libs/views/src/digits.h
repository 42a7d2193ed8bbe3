#pragma once

#include <string>

#include "sonde/study/internal/checked_problem.h"
#include "sonde/study/result.h"

// How many digits people see of an estimate, a reading and a variable. A resolution is as Rounded takes it.
namespace sonde::views {

// An estimate keeps the digits in which its interval's width can be seen, and at most ten.
double ResolutionOf(double estimate, double lower, double upper);
std::string EstimateText(const study::Estimate& estimate);
std::string IntervalText(double estimate, double lower, double upper);

// A reading keeps six digits, or more if those would hide how it differs from the others.
double ResolutionOfReading(const study::Result& result, const std::string& output, double reading);
std::string ReadingText(const study::Result& result, const std::string& output, double reading);

// A real variable that may take any value is shown to a hundred-thousandth of its range. The other values say
// which candidate or level is meant, and stay whole: their resolution is 0.
double ResolutionOfInput(const study::CheckedProblem& problem, const search::Variable& variable,
                         double value);
// For a variable, a carried column or a known output.
std::string InputText(const study::CheckedProblem& problem, const study::Point& point,
                      const std::string& name);

}  // namespace sonde::views
