#pragma once

#include <string>

#include "formatting.h"
#include "report/json.h"
#include "report/subject.h"

namespace sonde::views {

// The trials of a report. Its size is bounded, so it may hold only a sample of a very large study.
struct TrialTable {
  // By columns, for the script.
  OrderedJson json;
  // What was rounded and left out.
  std::string note;
  // The first trials, for a page whose script does not run, and a note if they are not all.
  Rows rows;
  std::string note_on_rows;
};

TrialTable TabulateTrials(const Subject& subject);

}  // namespace sonde::views
