#pragma once

#include <string>
#include <vector>

#include "contests.h"
#include "sonde/report/internal/figure.h"
#include "sonde/report/internal/table.h"

namespace sonde::peers {

// One entrant in one contest, with a number for each case.
struct Entry {
  std::string name;
  std::vector<double> seconds;
  std::vector<double> qualities;
};

// sonde's entry comes first.
struct Standing {
  Contest contest;
  std::vector<Entry> entries;
};

report::Table Tabulate(const std::vector<Standing>& standings);
report::Figure Plot(const std::vector<Standing>& standings);

}  // namespace sonde::peers
