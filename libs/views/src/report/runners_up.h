#pragma once

#include <string>

#include "formatting.h"
#include "report/subject.h"

namespace sonde::views {

// The next best after the answer: after a best trial, a front or the top k.
struct RunnersUp {
  // Empty if there are none.
  Rows rows;
  std::string caption;
  // How many of them have a 95% interval that overlaps that of the best point.
  Index overlapping = 0;
};

RunnersUp FindRunnersUp(const Subject& subject);

}  // namespace sonde::views
