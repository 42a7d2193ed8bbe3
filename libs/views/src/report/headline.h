#pragma once

#include <string>

#include "report/subject.h"

namespace sonde::views {

// The answer in one sentence. It names the settings too, if they are short enough.
std::string Headline(const Subject& subject);
std::string GoHeadline(const study::CheckedProblem& problem, const study::Result& result);

}  // namespace sonde::views
